// Tables that follow the choice, sort, grow on demand, and split between columns on paper.
// A cell is its text, or [text, what to sort by, whether it is marked].
const FIRST_ROWS = 50;
const CHARACTERS_ON_PAPER = 92;
const textOf = cell => typeof cell === "string" ? cell : cell[0];
const valueOf = cell => typeof cell === "string" ? null : cell[1];
const collator = new Intl.Collator("en", {numeric: true});

class Table {
  constructor(section) {
    this.scroll = element("div", {className: "scroll", tabIndex: 0, role: "group", ariaLabel: section.ariaLabel});
    this.paper = element("div", {className: "on-paper"});
    this.count = element("span");
    this.more = element("button", {type: "button"}, "Show more");
    this.whole = wholeNote();
    this.isOfOneFamily = familyIn(section.ariaLabel) !== undefined;
    const parts = [this.whole, this.scroll, this.paper, element("p", {className: "note"}, this.count, " ", this.more)];
    section.querySelector("script, .note").before(...parts);
    this.more.addEventListener("click", () => { this.most *= 4; this.draw(); });
    this.scroll.addEventListener("click", ({target}) => {
      if (target.closest(".columns th")) this.sortBy(Number(target.closest("th").dataset.column));
    });
  }

  show(data) {
    Object.assign(this, {data, most: FIRST_ROWS});
    this.draw();
  }

  sortBy(column) {
    this.sorting = {column, sign: this.sorting?.column === column ? -this.sorting.sign : 1};
    const left = this.scroll.scrollLeft;
    this.draw();
    this.scroll.scrollLeft = left;
    this.scroll.querySelector(`[data-column="${column}"] button`).focus({preventScroll: true});
  }

  // The place of the column of names that has one of these headings.
  place(...headings) {
    return this.data.columns.slice(0, this.data.labels).findIndex(heading => headings.includes(heading));
  }

  chosenRows() {
    const {rows, totals} = this.data;
    const [config, family, instance] = [["configuration", "heuristic"], ["family"], ["instance"]].map(h => this.place(...h));
    const name = (row, place) => place < 0 ? undefined : textOf(row[place]);
    const body = rows.slice(0, rows.length - totals).filter(row =>
      !hidden.config.has(name(row, config)) && !hidden.family.has(name(row, family)) && !isInHiddenFamily(name(row, instance)));
    const follows = this.isOfOneFamily || Math.max(family, instance, this.place("fact")) >= 0 || this.hasFamiliesAcross();
    this.whole.hidden = !hidden.family.size || (follows && !totals);
    if (totals) this.whole.textContent = "The total is over all families.";
    if (!this.sorting) return body;
    const {column, sign} = this.sorting;
    return body.sort((one, other) => {
      const [a, b] = [valueOf(one[column]), valueOf(other[column])];
      if ((a === null) !== (b === null)) return a === null ? 1 : -1;
      return sign * (a === null ? collator.compare(textOf(one[column]), textOf(other[column])) : a - b);
    });
  }

  hasFamiliesAcross() {
    return this.place("configuration") >= 0 && this.data.columns.slice(1).every(heading => families.has(heading || "none"));
  }

  chosenColumns() {
    const {columns, groups, labels} = this.data;
    const across = this.hasFamiliesAcross() ? hidden.family : this.place("configuration", "heuristic") < 0 ? hidden.config : new Set();
    return [...columns.keys()].filter(c => c < labels || !across.has(groups[c] ?? columns[c]));
  }

  draw() {
    const {rows, totals} = this.data;
    const chosen = this.chosenRows(), columns = this.chosenColumns();
    const shown = [...chosen.slice(0, this.most), ...rows.slice(rows.length - totals)];
    this.scroll.replaceChildren(this.grid(shown, columns, true));
    this.more.hidden = chosen.length <= this.most;
    this.count.textContent = !chosen.length ? "No row is among those chosen."
      : this.more.hidden ? "" : `The first ${counted(this.most)} of ${counted(chosen.length)} rows.`;
    this.print = () => this.paper.replaceChildren(...this.parts(shown, columns).map(part => this.grid(shown, part, false)));
    if (onPaper.matches) this.print();
  }

  // Each part has the columns of names, and as many of the others as fit a sheet.
  parts(rows, columns) {
    const {labels, groups} = this.data;
    const words = c => `${this.data.columns[c]} ${groups[c] ?? ""}`.split(" ").map(word => Math.min(word.length, 16));
    const width = c => 2 + rows.reduce((most, row) => Math.max(most, textOf(row[c]).length), Math.max(...words(c)));
    const names = columns.filter(c => c < labels), parts = [[...names]];
    const room = CHARACTERS_ON_PAPER - Math.min(CHARACTERS_ON_PAPER / 2, names.reduce((sum, c) => sum + width(c), 0));
    const units = Map.groupBy(columns.filter(c => c >= labels), c => groups[c] || c).values();
    let used = 0;
    for (const unit of units) {
      const total = unit.reduce((sum, c) => sum + width(c), 0);
      for (const c of unit) {
        if (used && used + (c === unit[0] ? total : width(c)) > room) { parts.push([...names]); used = 0; }
        parts.at(-1).push(c);
        used += width(c);
      }
    }
    return parts;
  }

  grid(rows, columns, sorts) {
    const {groups, labels, totals} = this.data, head = element("thead"), body = element("tbody");
    const above = element("tr");
    for (const [place, c] of groups.length ? columns.entries() : []) {
      if (place > 1 && groups[c] === groups[columns[place - 1]]) above.lastChild.colSpan++;
      else above.append(element(groups[c] ? "th" : "td", {className: "group"}, groups[c]));
    }
    if (groups.length) head.append(above);
    head.append(element("tr", {className: "columns"}, ...columns.map(c => {
      const words = element(sorts ? "button" : "span", {}, this.data.columns[c]);
      const heading = element("th", {scope: "col", className: c < labels ? "name" : ""}, words);
      if (this.sorting?.column === c) heading.ariaSort = this.sorting.sign > 0 ? "ascending" : "descending";
      heading.dataset.column = c;
      return heading;
    })));
    for (const [place, row] of rows.entries()) {
      body.append(element("tr", {className: place === rows.length - totals ? "total" : ""}, ...columns.map(c => this.cell(row[c], c))));
    }
    const table = element("table", {}, head, body);
    if (sorts) firstColumns.observe(head.querySelector(".columns th"));
    return table;
  }

  cell(content, column) {
    const isName = column < this.data.labels;
    const kind = isName ? (this.data.columns[column] === "replay" ? "name command" : "name") : content[2] === 1 ? "best" : "";
    const cell = element(column ? "td" : "th", {className: kind}, isName ? element("span", {className: textOf(content).length < 12 ? "short" : ""}, textOf(content)) : textOf(content));
    if (!column) cell.scope = "row";
    if (valueOf(content) !== null) cell.dataset.value = valueOf(content);
    return cell;
  }
}

// So that a heading which gets the focus is not scrolled under the first column.
const firstColumns = new ResizeObserver(changes => {
  for (const {target} of changes) {
    if (target.isConnected) target.closest(".scroll").style.setProperty("--first", `${target.offsetWidth + 4}px`);
    else firstColumns.unobserve(target);
  }
});
const onPaper = matchMedia("print"), tables = [];
for (const section of document.querySelectorAll("section.table")) {
  const table = new Table(section);
  table.show(dataOf(section));
  tables.push(table);
  listeners.push(() => table.draw());
}
const printTables = () => tables.forEach(table => table.print?.());
addEventListener("beforeprint", printTables);
onPaper.addEventListener("change", printTables);
