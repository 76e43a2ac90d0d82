// Figures that follow the choice.
const MOST_POINTS = 2000;  // of all curves together, and of a drawing in SVG
const narrow = matchMedia("(max-width: 640px)");
const BY_INSTANCE = new Set(["cactus", "scatter", "seeds", "figure6", "bounds", "compare"]);

class Chart {
  constructor(section) {
    const label = `${section.ariaLabel}. The arrow keys go through its marks.`;
    this.holder = element("div", {className: "chart", tabIndex: 0, role: "application", ariaLabel: label});
    this.nothing = element("p", {className: "note", hidden: true}, "Nothing that this figure draws is among those chosen.");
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
        const options = {renderer: isLarge ? "canvas" : "svg", actions: false, tooltip: () => {}, defaultStyle: false, logLevel: 1};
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

const nameOf = drawn => drawn?.replace(/\u00a0$/, "");  // see `as_drawn`

// For each curve that is hidden, a chosen configuration that had none and now takes its style.
function standIns(corners, view) {
  const drawn = new Set(corners.map(corner => nameOf(corner.config)));
  const isWidelyRun = config => 2 * view.columns[view.configs.indexOf(config)].time.filter(Boolean).length > view.instances.length;
  const waiting = view.best.filter(config => !drawn.has(config) && !hidden.config.has(config) && isWidelyRun(config));
  const freed = [...drawn].filter(config => hidden.config.has(config)).slice(0, waiting.length);
  return new Map(freed.map((config, place) => [config, waiting[place] + (waiting[place] in {} ? "\u00a0" : "")]));
}

// The corners of a cactus plot's curves, for what is chosen. The height of a point is its place in the order.
function recounted(corners, view, swaps) {
  const curves = Map.groupBy(corners, corner => corner.config);
  return [...curves].flatMap(([former, old]) => {
    const config = swaps.get(nameOf(former)) ?? former, {time, solved} = view.columns[view.configs.indexOf(nameOf(config))];
    const points = view.instances.map((instance, place) => ({config, instance, seconds: time[place]}))
      .filter((point, place) => solved[place] && !isInHiddenFamily(point.instance))
      .sort((a, b) => a.seconds - b.seconds)
      .map((point, place) => ({...point, solved: place + 1}));
    const every = Math.ceil(points.length * curves.size / MOST_POINTS);
    const kept = points.filter(point => point.solved % every === 0 || point.solved === points.length);
    const start = Math.min(old[0].seconds, points[0]?.seconds ?? Infinity);
    const end = config === former ? old.at(-1).seconds : time.reduce((a, b) => Math.max(a, b));
    return [{config, seconds: start, solved: 0}, ...kept, {config, seconds: end, solved: points.length}]
      .map((corner, step) => ({...corner, step}));
  });
}

function chosenSpec(data, kind, view) {
  const spec = layoutOf(data), swaps = view ? standIns(Object.values(data.data)[0], view) : new Map();
  const isShown = config => !hidden.config.has(nameOf(config));
  const isChosen = row => isShown(row.config) && isShown(row.rival) && !(BY_INSTANCE.has(kind) && isInHiddenFamily(nameOf(row.instance)));
  spec.datasets = Object.fromEntries(Object.entries(data.data).map(([name, rows]) =>
    [name, (view && hidden.family.size + swaps.size ? recounted(rows, view, swaps) : rows).filter(isChosen).map(row => ({...row}))]));
  const isEmptied = part => part.data && data.data[part.data.name].length && !spec.datasets[part.data.name].length;
  if (spec.concat) spec.concat = spec.concat.filter(panel => !partsOf(panel).some(isEmptied));
  if (spec.concat?.length === 0 || partsOf(spec).some(isEmptied)) return null;
  for (const {field, scale, legend} of partsOf(spec).flatMap(part => Object.values(part.encoding ?? {}))) {
    if (field !== "config" || !scale?.range) continue;
    const names = scale.domain.map(config => swaps.get(nameOf(config)) ?? config);
    scale.range = scale.range.filter((_, place) => isShown(names[place]));
    scale.domain = names.filter(isShown);
    if (legend && swaps.size) delete legend.labelExpr;  // it breaks only the names that it was made for
  }
  return spec;
}

for (const section of document.querySelectorAll("section.figure")) {
  const data = dataOf(section), kind = section.dataset.kind, chart = new Chart(section), whole = wholeNote();
  const view = kind === "cactus" && facts.views.find(view => !view.note && section.ariaLabel === `Cactus plot${view.title}`);
  const follows = kind === "cactus" && !view ? "whole" : kind;
  chart.holder.before(whole);
  const draw = () => {
    whole.hidden = !hidden.family.size || BY_INSTANCE.has(follows) || familyIn(section.ariaLabel) !== undefined;
    if (!section.hidden) chart.draw(() => chosenSpec(data, follows, view));
  };
  section.addEventListener("reveal", draw);
  listeners.push(draw);
}

// One instance's bounds at a time.
const bounds = [...document.querySelectorAll("[data-kind=bounds]")];
if (bounds.length > 1) {
  const select = element("select"), label = element("p", {className: "on-screen"}, element("label", {}, "Bounds on ", select));
  const instances = bounds.map(section => nameOf(Object.values(dataOf(section).data).flat().find(row => row.instance).instance));
  bounds[0].before(label);
  bounds.forEach(section => section.hidden = true);
  const reveal = () => {
    bounds.forEach((section, place) => section.hidden = String(place) !== select.value);
    bounds[select.value]?.dispatchEvent(new Event("reveal"));
  };
  select.addEventListener("change", reveal);
  listeners.push(() => {
    const places = [...bounds.keys()].filter(place => !isInHiddenFamily(instances[place])), kept = Number(select.value);
    const title = place => bounds[place].ariaLabel.replace("Bound against time on ", "");
    select.replaceChildren(...places.map(place => new Option(title(place), place, false, place === kept)));
    label.hidden = !places.length;
    reveal();
  });
}
narrow.addEventListener("change", choose);
