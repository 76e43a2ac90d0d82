// Any two configurations: a scatter plot of their medians, and the ratio on each instance.
function comparePairs(form) {
  const views = facts.views.filter(view => view.configs.length > 1), fields = form.elements;
  const chart = new Chart(document.getElementById("pair-figure")), table = new Table(document.getElementById("pair-table"));
  const sampled = element("p", {className: "note"});
  chart.holder.after(sampled);
  tables.push(table);
  fields.view.closest("label").hidden = views.length < 2;

  function offer() {
    const places = [...views.keys()].filter(place => !hidden.family.has(familyIn(views[place].title))), before = Number(fields.view.value);
    fields.view.replaceChildren(...places.map(place => new Option(views[place].title.replace(/^, /, ""), place, false, place === before)));
    const {configs, best} = views[Number(fields.view.value)], shown = configs.filter(config => !hidden.config.has(config));
    for (const [place, select] of [fields.across, fields.up].entries()) {
      const taken = place ? fields.across.value : null;
      const kept = shown.includes(select.value) && select.value !== taken ? select.value : best.find(one => one !== taken && shown.includes(one));
      select.replaceChildren(...shown.map(config => new Option(config, config, false, config === kept)));
    }
    show();
  }

  function ratio(one, other, place) {
    if (!one.solved[place] && !other.solved[place]) return "-";
    const value = one.time[place] / other.time[place], sign = !one.solved[place] ? ">" : !other.solved[place] ? "<" : "";
    return [sign + value.toLocaleString("en", {minimumSignificantDigits: 3, maximumSignificantDigits: 3}), value];
  }

  function show() {
    const view = views[Number(fields.view.value)], names = [fields.across.value, fields.up.value];
    const sides = names.map(name => view.columns[view.configs.indexOf(name)]), [across, up] = sides;
    const shared = [...view.instances.keys()].filter(place =>
      sides.every(side => side?.said[place] != null) && !isInHiddenFamily(view.instances[place]));
    const cost = (side, place) => [side.said[place], side.time[place]];
    sampled.textContent = view.note;
    table.show({
      columns: ["instance", "family", ...names, "ratio"], groups: [], labels: 2, totals: 0,
      rows: shared.map(place =>
        [view.instances[place], familyOf.get(view.instances[place]), ...sides.map(side => cost(side, place)), ratio(across, up, place)]),
    });
    chart.draw(() => {
      if (!shared.length) return null;
      const spec = layoutOf(view.chart);
      for (const {encoding} of spec.layer) [encoding.x.title, encoding.y.title] = names.map(name => view.axes[view.configs.indexOf(name)]);
      spec.datasets = structuredClone(view.chart.data);
      if (shared.length > MOST_POINTS) Object.assign(spec.layer[0].mark, {size: 10, opacity: 0.3});
      spec.datasets[spec.layer[0].data.name] = shared.map(place => ({
        instance: view.instances[place], x: cost(across, place)[1], y: cost(up, place)[1],
        across: `${names[0]}: ${across.said[place]}`, up: `${names[1]}: ${up.said[place]}`,
        solved: Boolean(across.solved[place] && up.solved[place]),
      }));
      return spec;
    });
  }

  form.addEventListener("change", ({target}) => target === fields.view ? offer() : show());
  listeners.push(offer);
}
if (document.getElementById("pair")) comparePairs(document.getElementById("pair"));
choose();
