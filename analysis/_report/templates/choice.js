// What the reader has chosen to see, and helpers that the other parts share.
const facts = JSON.parse(document.getElementById("facts").textContent);
const familyOf = new Map(facts.familyOf);
const hidden = {config: new Set(), family: new Set()};
const listeners = [];
const isInHiddenFamily = instance => hidden.family.has(familyOf.get(instance));
const dataOf = section => JSON.parse(section.querySelector("script").textContent);
const counted = number => number.toLocaleString("en");

// Children that are strings become text, never markup.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Under --by class, a title names the one family that its table or figure is about.
const families = new Set(familyOf.values());
function familyIn(title) {
  const phrases = title.split(", class ").slice(1).join(", class ").split(", ");
  return phrases.map((_, place) => phrases.slice(0, place + 1).join(", ")).findLast(name => families.has(name));
}

const wholeNote = () => element("p", {className: "note whole", hidden: true}, "This is over all families.");

const chooser = document.getElementById("choose");
function choose() {
  const boxes = [...chooser.querySelectorAll("input")];
  for (const box of boxes) hidden[box.name][box.checked ? "delete" : "add"](box.value);
  const parts = [["config", "configurations"], ["family", "families"]].filter(([kind]) => hidden[kind].size).map(([kind, noun]) => {
    const all = boxes.filter(box => box.name === kind).length;
    return `${counted(all - hidden[kind].size)} of ${counted(all)} ${noun}`;
  });
  document.getElementById("chosen").textContent = parts.length
    ? `Showing ${parts.join(" and ")}. Totals, scores, tests and what is marked as best still count the others.` : "";
  for (const section of document.querySelectorAll("section.table, section.figure")) {
    section.classList.toggle("unchosen", hidden.family.has(familyIn(section.ariaLabel)));
  }
  for (const listener of listeners) listener();
}
chooser.addEventListener("change", choose);
chooser.addEventListener("click", ({target}) => {
  if (target.type !== "button") return;
  for (const box of target.closest("fieldset").querySelectorAll("input")) box.checked = target.value === "all";
  choose();
});

const menu = document.querySelector("nav");
new ResizeObserver(() => {
  const height = getComputedStyle(menu).position === "sticky" ? menu.offsetHeight : 0;
  document.documentElement.style.setProperty("--menu", `${height}px`);
}).observe(menu);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach(details => details.open = true));
// A browser leaves alone what is partly in view, even if the menu or a first column covers the rest.
addEventListener("focusin", ({target}) => target.matches(":focus-visible") && target.scrollIntoView({block: "nearest", inline: "nearest"}));
