// Any two configurations: a scatter plot of their medians, and the ratio on each instance.
function comparePairs(form) {
  const views = facts.views.filter(view => view.configs.length > 1), fields = form.elements;
  const chart = new Chart(document.getElementById("pair-figure")), table = new Table(document.getElementById("pair-table"));
  const sampled = element("p", {className: "note"});
  chart.holder.after(sampled);
  tables.push(table);
  fields.view.append(...views.map((view, place) => new Option(view.title.replace(/^, /, ""), place)));
  fields.view.closest("label").hidden = views.length < 2;

  function offer() {
    const {configs} = views[fields.view.value], shown = configs.filter(config => !hidden.config.has(config));
    for (const [place, select] of [fields.across, fields.up].entries()) {
      const taken = place ? fields.across.value : null;
      const kept = shown.includes(select.value) && select.value !== taken ? select.value : shown.find(one => one !== taken);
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
    const view = views[fields.view.value], names = [fields.across.value, fields.up.value];
    const sides = names.map(name => view.columns[view.configs.indexOf(name)]), [across, up] = sides;
    const shared = [...view.instances.keys()].filter(place =>
      sides.every(side => side?.said[place] != null) && !isInHiddenFamily(view.instances[place]));
    const cost = (side, place) => [side.said[place], side.solved[place] ? side.time[place] : view.edge];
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
      spec.datasets[spec.layer[1].data.name] = shared.map(place => ({
        instance: view.instances[place], x: cost(across, place)[1], y: cost(up, place)[1],
        across: `${names[0]}: ${across.said[place]}`, up: `${names[1]}: ${up.said[place]}`,
        on_edge: !(across.solved[place] && up.solved[place]),
      }));
      return spec;
    });
  }

  form.addEventListener("change", ({target}) => target === fields.view ? offer() : show());
  listeners.push(offer);
}
if (document.getElementById("pair")) comparePairs(document.getElementById("pair"));
choose();
