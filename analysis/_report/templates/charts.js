// Figures that follow the choice.
const MOST_POINTS = 2000;  // of all curves together, and of a drawing in SVG
const narrow = matchMedia("(max-width: 640px)");
const BY_INSTANCE = new Set(["cactus", "scatter", "seeds", "figure6", "bounds", "compare"]);

class Chart {
  constructor(section) {
    const label = `${section.ariaLabel}. The arrow keys go through its marks.`;
    this.holder = element("div", {className: "chart", tabIndex: 0, role: "application", ariaLabel: label});
    this.nothing = element("p", {className: "note", hidden: true}, "Nothing here is among those chosen.");
    section.querySelector("script, .note").before(this.holder, this.nothing);
    answerTo(this.holder);
    this.drawn = Promise.resolve();
  }

  // `make` gives the specification, or null. Of several calls in quick succession only the last is drawn.
  draw(make) {
    this.latest = make;
    this.holder.ariaBusy = true;
    this.drawn = this.drawn.then(() => new Promise(setTimeout)).then(async () => {
      if (this.latest !== make) return;
      const spec = make();
      this.finalize?.();
      this.holder.hidden = !(this.nothing.hidden = spec !== null);
      if (spec) {
        const isLarge = Object.values(spec.datasets).some(rows => rows.length > 2 * MOST_POINTS);
        const options = {renderer: isLarge ? "canvas" : "svg", actions: false, tooltip: () => {}, defaultStyle: false};
        const place = element("div");
        const {view, finalize} = await vegaEmbed(place, spec, options);
        this.holder.replaceChildren(place);
        this.holder.marks = marksOf(view);
        this.finalize = finalize;
      }
      if (this.latest === make) this.holder.ariaBusy = false;
    });
  }
}

const layoutOf = data => structuredClone(narrow.matches ? data.narrow : data.wide);
const partsOf = spec => [spec, ...[...spec.layer ?? [], ...spec.concat ?? []].flatMap(partsOf)];

// The corners of a cactus plot's curves, for the chosen families. The height of a point is its place in the order.
function recounted(corners, view) {
  const curves = Map.groupBy(corners, corner => corner.config);
  return [...curves].flatMap(([config, old]) => {
    const {time, solved} = view.columns[view.configs.indexOf(config)];
    const points = view.instances.map((instance, place) => ({config, instance, seconds: time[place]}))
      .filter((point, place) => solved[place] && !isInHiddenFamily(point.instance))
      .sort((a, b) => a.seconds - b.seconds)
      .map((point, place) => ({...point, solved: place + 1}));
    const every = Math.ceil(points.length * curves.size / MOST_POINTS);
    const kept = points.filter(point => point.solved % every === 0 || point.solved === points.length);
    return [old[0], ...kept, {...old.at(-1), solved: points.length}].map((corner, step) => ({...corner, step}));
  });
}

function chosenSpec(data, kind, view) {
  const spec = layoutOf(data);
  const isChosen = row => !hidden.config.has(row.config) && !(BY_INSTANCE.has(kind) && isInHiddenFamily(row.instance));
  spec.datasets = Object.fromEntries(Object.entries(data.data).map(([name, rows]) =>
    [name, (view && hidden.family.size ? recounted(rows, view) : rows).filter(isChosen).map(row => ({...row}))]));
  const isEmptied = part => part.data && data.data[part.data.name].length && !spec.datasets[part.data.name].length;
  if (spec.concat) spec.concat = spec.concat.filter(panel => !partsOf(panel).some(isEmptied));
  if (spec.concat?.length === 0 || partsOf(spec).some(isEmptied)) return null;
  for (const {field, scale} of partsOf(spec).flatMap(part => Object.values(part.encoding ?? {}))) {
    if (field !== "config" || !scale?.range) continue;
    scale.range = scale.range.filter((_, place) => !hidden.config.has(scale.domain[place]));
    scale.domain = scale.domain.filter(config => !hidden.config.has(config));
  }
  return spec;
}

for (const section of document.querySelectorAll("section.figure")) {
  const data = dataOf(section), kind = section.dataset.kind, chart = new Chart(section), whole = wholeNote();
  const view = kind === "cactus" && facts.views.find(view => !view.note && section.ariaLabel === `Cactus plot${view.title}`);
  const follows = kind === "cactus" && !view ? "whole" : kind;
  chart.holder.before(whole);
  const draw = () => {
    whole.hidden = !hidden.family.size || BY_INSTANCE.has(follows);
    if (!section.hidden) chart.draw(() => chosenSpec(data, follows, view));
  };
  section.addEventListener("reveal", draw);
  listeners.push(draw);
}

// One instance's bounds at a time.
const bounds = [...document.querySelectorAll("[data-kind=bounds]")];
if (bounds.length > 1) {
  const names = bounds.map((section, place) => new Option(section.ariaLabel.replace("Bound against time on ", ""), place));
  const select = element("select", {}, ...names);
  bounds[0].before(element("p", {className: "on-screen"}, element("label", {}, "Bounds on ", select)));
  bounds.slice(1).forEach(section => section.hidden = true);
  select.addEventListener("change", () => {
    bounds.forEach((section, place) => section.hidden = place !== select.selectedIndex);
    bounds[select.selectedIndex].dispatchEvent(new Event("reveal"));
  });
}
narrow.addEventListener("change", choose);
