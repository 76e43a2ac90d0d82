// Says what a mark stands for: the one nearest to the pointer or the finger, or the one that the arrow keys reach.
// Marks overlap, so the element under the pointer may be another.
const REACH = {mouse: 14, other: 28};  // pixels
const MOST_AT_ONE_PLACE = 4;
const [tip, ring] = ["tip", "ring"].map(id => document.getElementById(id));

function marksOf(view) {
  const found = [], padding = view.padding(), [left, top] = view.origin();
  (function gather(mark, x, y) {
    for (const item of mark.items) {
      if (mark.marktype === "group") item.items.forEach(child => gather(child, x + (item.x ?? 0), y + (item.y ?? 0)));
      else if (mark.marktype === "symbol" && item.tooltip) found.push({x: x + item.x, y: y + item.y, facts: item.tooltip});
    }
  })(view.scenegraph().root, left + padding.left, top + padding.top);
  return found.sort((a, b) => a.x - b.x || b.y - a.y);
}

function hideTip() {
  tip.textContent = "";
  ring.hidden = true;
}

function showTip(x, y, marks) {
  const said = ({facts}) => Object.entries(facts).map(([key, value]) => /^(across|up)$/.test(key) ? value : `${key}: ${value}`);
  const texts = marks.slice(0, MOST_AT_ONE_PLACE).map(mark => said(mark).join("\n"));
  if (marks.length > texts.length) texts.push(`and ${counted(marks.length - texts.length)} more here`);
  tip.textContent = texts.join("\n\n");
  tip.style.left = 0;
  const left = Math.max(0, Math.min(x + 12, document.documentElement.clientWidth - tip.offsetWidth - 4));
  const isAbove = y + 12 + tip.offsetHeight > innerHeight && y - 12 - tip.offsetHeight > 0;
  Object.assign(tip.style, {left: `${scrollX + left}px`, top: `${scrollY + (isAbove ? y - 12 - tip.offsetHeight : y + 12)}px`});
  Object.assign(ring.style, {left: `${scrollX + x}px`, top: `${scrollY + y}px`});
  ring.hidden = false;
}

// `holder.marks` are in the drawing's own pixels, and the drawing may be scaled down.
function answerTo(holder) {
  let current = -1;
  function placeOf() {
    const drawing = holder.querySelector("svg, canvas"), box = drawing.getBoundingClientRect();
    const scale = box.width / parseFloat(drawing.style.width || drawing.getAttribute("width"));
    return mark => [box.left + scale * mark.x, box.top + scale * mark.y];
  }
  function point(event) {
    if (!holder.marks?.length) return;
    const place = placeOf(), distance = mark => Math.hypot(place(mark)[0] - event.clientX, place(mark)[1] - event.clientY);
    const distances = holder.marks.map(distance), least = distances.reduce((a, b) => Math.min(a, b));
    if (least > (REACH[event.pointerType] ?? REACH.other)) return hideTip();
    current = distances.indexOf(least);
    const nearest = holder.marks[current], isThere = mark => Math.hypot(mark.x - nearest.x, mark.y - nearest.y) < 0.05;
    showTip(...place(nearest), holder.marks.filter(isThere));
  }
  holder.addEventListener("pointermove", point);
  holder.addEventListener("pointerdown", point);
  holder.addEventListener("pointerleave", event => event.pointerType === "mouse" && hideTip());
  holder.addEventListener("blur", () => holder.matches(":hover") || document.querySelector(".chart:hover") || hideTip());
  holder.addEventListener("keydown", event => {
    if (event.key === "Escape") return hideTip();
    const count = holder.marks?.length, leap = Math.ceil(count / 20);
    const step = {ArrowRight: 1, ArrowLeft: -1, ArrowUp: leap, ArrowDown: -leap, Home: -Infinity, End: Infinity}[event.key];
    if (!step || !count) return;
    event.preventDefault();
    current = Math.max(0, Math.min(count - 1, current + step));
    showTip(...placeOf()(holder.marks[current]), [holder.marks[current]]);
    ring.scrollIntoView({block: "nearest"});
  });
}
