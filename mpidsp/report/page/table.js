// Elements, and a table that sorts and renders one page. Text only ever becomes a text node.

const byId = id => document.getElementById(id);
const numeral = number => number.toLocaleString("en", {maximumSignificantDigits: 12});
const folded = text => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of typeof content === "string" ? unbroken(content) : content) made.append(child);
  return made;
}

// A browser would break a name such as PoP-016 at its hyphen.
function unbroken(text) {
  return text.split(/(?<!\S)(?=\S*-)(\S{3,24})(?!\S)/).map((piece, i) =>
    i % 2 ? element("span", [piece], {className: "whole"}) : piece);
}

const scrolling = table => element("div", [table], {className: "scrolls"});

const choice = (text, onclick) => element("button", text, {className: "choice", onclick});

class Table {
  // cells(item) gives a text for each heading, or [text, value] for a number.
  // note(item) gives a small line under the first cell.
  constructor(section, {headings, cells, note = () => "", choose, pageSize, empty}) {
    Object.assign(this, {cells, note, choose, pageSize, empty, column: -1, sign: 1, chosen: null});
    this.heads = headings.map((heading, column) =>
      element("th", [element("button", heading, {onclick: () => this.sortBy(column)})]));
    this.body = element("tbody");
    this.count = element("span", "", {role: "status"});
    this.turners = [["Previous", -1], ["Next", 1]].map(([text, step]) =>
      element("button", text, {onclick: () => this.turnTo(this.first + step * pageSize)}));
    section.append(
      scrolling(element("table", [element("thead", [element("tr", this.heads)]), this.body])),
      element("nav", [this.count, ...this.turners]));
  }

  sortBy(column) {
    this.sign = column === this.column ? -this.sign : 1;
    this.column = column;
    this.heads.forEach(head => head.removeAttribute("aria-sort"));
    this.heads[column].setAttribute("aria-sort", this.sign > 0 ? "ascending" : "descending");
    this.show(this.items);
  }

  show(items) {
    this.items = items;
    if (this.column >= 0) {
      const {compare} = new Intl.Collator("en", {numeric: true}), sign = this.sign;
      const order = (a, b) => typeof a === "string" ? sign * compare(a, b)
        : (a[1] === null) - (b[1] === null) || sign * (a[1] - b[1]);  // no value comes last
      const keyed = items.map(item => [this.cells(item)[this.column], item]);
      this.items = keyed.sort((a, b) => order(a[0], b[0])).map(each => each[1]);
    }
    this.turnTo(0);
  }

  turnTo(first) {
    const total = this.items.length, last = Math.min(first + this.pageSize, total);
    this.first = first;
    this.body.replaceChildren(...this.items.slice(first, last).map(item => this.line(item)));
    this.count.textContent =
      total ? `${numeral(first + 1)}–${numeral(last)} of ${numeral(total)}` : this.empty();
    this.turners[0].disabled = first === 0;
    this.turners[1].disabled = last === total;
    for (const turner of this.turners) turner.hidden = total <= this.pageSize;
    this.mark(this.chosen);
  }

  line(item) {
    return element("tr", this.cells(item).map((cell, column) => {
      const className = this.heads[column].className = typeof cell === "string" ? "" : "number";
      if (column === 0) return element("td", [
        choice(cell || "(no name)", () => this.choose(item)), element("span", this.note(item), {className: "note"})]);
      return element("td", className ? cell[0] : cell, {className});
    }));
  }

  mark(chosen) {
    this.chosen = chosen;
    [...this.body.rows].forEach((line, i) =>
      line.setAttribute("aria-current", this.items[this.first + i] === chosen));
  }
}
