// The opening, the tables, and what is shown when a row or a part is chosen.

const LISTED_AT_ONCE = 60, RINGED = 20;
const EFFECTS = {
  cut: ["Cut off", "No route is left to carry them."],
  reroute: ["Down until rerouted", "All their routes are hit, but the network may have a way round."],
  fallback: ["Switch to the backup", "Their working route is hit, and a backup is not."],
  weakened: ["Lose a backup", "Their working route is not hit."],
};

class Page {
  async open() {
    const data = this.data = await Data.load(JSON.parse(byId("data").textContent));
    document.title = `${data.title}: ${data.answer}`;
    for (const id of ["title", "answer", "question"]) byId(id).textContent = data[id];
    byId("left-out").append(...[...data.leftOut, ...data.shortened].map(text => element("li", text)));
    this.showWarnings(byId("warnings"), byId("alert"));
    this.exposed = this.exposedTable(byId("exposed"));
    this.showReading(byId("reading"));
    this.failures = this.failureTable(byId("failures"));
    this.rows = this.rowTable(byId("rows"));
    this.map = await NetworkMap.embed(data, part => this.pick(part));
    byId("overview").onclick = () => this.overview();
    document.onkeydown = event => {
      if (event.key === "Escape" && event.target.type !== "search") this.overview();
    };
    this.overview();
    document.body.dataset.ready = performance.now();
  }

  // However many there are, they take one line above the exposed rows.
  showWarnings(section, alert) {
    const {warnings} = this.data, count = warnings.length;
    section.hidden = alert.hidden = !count;
    section.querySelector("ul").append(...warnings.map(text => element("li", text)));
    alert.append("Before you rely on this answer, read ",
      choice(count === 1 ? "the warning" : `the ${numeral(count)} warnings`, () => section.focus()), " below.");
  }

  exposedTable(section) {
    const {data} = this, hasVolume = data.volumeName !== null;
    section.hidden = !data.exposed;
    section.querySelector("h2").textContent = data.exposedTitle;
    const table = new Table(section, {
      headings: [data.noun, ...hasVolume ? [data.volumeName] : [], "why"],
      cells: row => [row.called, ...hasVolume ? [[row.volume === null ? "-" : numeral(row.volume), row.volume]] : [], row.why],
      note: row => row.own,
      choose: row => this.showRow(row),
      pageSize: 10,
      empty: () => "",
    });
    table.show(data.rows.filter(row => row.status !== data.statuses[0]).sort((a, b) => b.volume - a.volume));
    return table;
  }

  showReading(section) {
    const {notes, unused, account} = this.data;
    const line = (tag, cells) => element("tr", cells.map(text => element(tag, text)));
    section.hidden = !notes.length && !account.length;
    if (unused.length) section.firstElementChild.append(
      ` (unused: ${unused.slice(0, 8).join(", ")}${unused.length > 8 ? ", …" : ""})`);
    section.append(element("ul", notes.map(text => element("li", `Note: ${text}`))));
    if (account.length) section.append(scrolling(element("table",
      [line("th", ["among", "name", "role", "values"]), ...account.map(cells => line("td", cells))])));
  }

  failureTable(section) {
    const {data} = this, search = section.querySelector("input"), kind = section.querySelector("select");
    const atLeast = (count, part) => !data.mayCutOffMore[part] ? numeral(count) : count ? `${numeral(count)} or more` : "unknown";
    const columns = [[`${data.noun}s cut off`, data.cutOff, atLeast]];
    if (data.volumeName !== null) columns.unshift([`${data.volumeName} cut off`, data.volume, atLeast]);
    if (data.volumeUnlessRerouted.some(Boolean)) columns.push([`${data.volumeName} down until rerouted`, data.volumeUnlessRerouted]);
    if (data.unlessRerouted.some(Boolean)) columns.push([`${data.noun}s down until rerouted`, data.unlessRerouted]);
    const table = new Table(section, {
      headings: ["failure", "kind", ...columns.map(([heading]) => heading)],
      cells: part => [data.names[part], data.kind(part), ...columns.map(([, of, text = count => numeral(count)]) => [text(of[part], part), of[part]])],
      choose: part => this.showFailure(part),
      pageSize: 6,
      empty: () => search.value ? "Nothing has that name." : `No single ${kind.value || "failure"} cuts off a ${data.noun}.`,
    });
    if (data.unlessRerouted.some(Boolean)) section.append(element("p", `Down until rerouted: the failure hits all routes that a ${data.noun} has here. The network may have a way round, but none was sought.`, {className: "note"}));
    if (data.failureCaveat) section.append(element("p", data.failureCaveat, {className: "note"}));
    const all = [...new Set([...data.ranked, ...data.parts])], find = finder(all, part => [data.names[part]]);
    const isOfKind = part => !kind.value || data.kind(part) === kind.value;
    (search.oninput = kind.onchange = () =>
      table.show((search.value.trim() ? find(search.value) : [...data.ranked]).filter(isOfKind)))();
    return table;
  }

  rowTable(section) {
    const {data} = this, search = section.querySelector("[type=search]"), only = byId("unprotected");
    section.querySelector("h2").textContent = `Status and cost by ${data.noun}`;
    const table = new Table(section, {
      headings: data.headings,
      cells: row => row.cells,
      choose: row => this.showRow(row),
      pageSize: 15,
      empty: () => `No ${data.noun} fits.`,
    });
    section.append(element("p", data.costs, {className: "note"}));
    const find = finder(data.rows, row => [...row.cells.filter(cell => typeof cell === "string" && cell !== row.statusWord), ...row.ids]);
    (search.oninput = only.onchange = () =>
      table.show(find(search.value).filter(row => !only.checked || row.status !== data.statuses[0])))();
    return table;
  }

  // On the map, a site stands for its row if it has just one.
  pick(part) {
    const rows = this.data.rows.filter(row => row.sink === part);
    if (rows.length === 1) this.showRow(rows[0]);
    else this.showFailure(part, false);
  }

  overview() {
    const {data} = this, marks = Object.fromEntries(data.statuses.map(status => [status, []]));
    const rest = new Set(data.sites);
    for (const status of [...data.statuses].reverse())  // a sink of several rows is drawn as its worst
      for (const row of data.rows) if (row.status === status && rest.delete(row.sink)) marks[status].push(row.sink);
    const weak = this.split([...data.ranked]), weakSite = weak.sites.slice(0, RINGED), source = this.starts(data.rows);
    const groups = [...data.ranked].filter(part => data.kind(part) === "risk group").slice(0, RINGED);
    const traffic = site => data.volume[site] + data.volumeUnlessRerouted[site], hasVolume = weakSite.some(traffic);
    const harm = site => hasVolume ? traffic(site) : data.cutOff[site] + data.unlessRerouted[site];
    const most = Math.max(...weakSite.map(harm));
    this.show(null, [
      element("h2", "Choose a site, link or risk group"),
      element("p", `Click the map or a name in a table, to see a ${data.noun}'s routes or what happens if something fails.`),
      element("p", `A link, site or risk group is critical if its failure alone takes down a ${data.noun}. The larger a site's ring, the more it takes down.`),
      element("p", "Drag and scroll to move the map, or focus it and use the arrow keys, + and −. Enter chooses the site nearest the middle, and Escape comes back here."),
      ...data.mapNotes.map(text => element("p", text, {className: "note"})),
    ], {
      lines: {weak: weak.lines, weakGroup: this.split(groups.flatMap(group => data.members(group))).lines},
      marks: {...marks, site: [...rest], weakSite, source},
      named: [...source, ...weakSite.slice(0, 5)],
      scale: site => Math.max(0.45, Math.sqrt(harm(site) / most)),
    });
  }

  showRow(row) {
    const {data} = this, walks = row.paths.map(path => data.walk(path)), lines = {};
    const risks = this.split(row.risks.flatMap(([, parts]) => parts.flatMap(part => data.members(part))));
    const paths = row.paths.map((path, j) => {
      const {sites, links, points} = walks[j];
      const groups = data.groupsOf([...links, ...sites.slice(data.hasHubs ? 0 : 1, -1)]);
      (lines[path.layer] ??= []).push(points);
      const sign = byId(`legend-${path.layer}`).firstChild.cloneNode(true);
      return element("div", [
        element("h3", [sign, " ", path.label]),
        this.listed(sites, site => choice(data.names[site], () => this.showFailure(site)), " > "),
        element("details", [element("summary", groups.length ? "its links and risk groups" : "its links"), this.partList([...groups, ...links])]),
      ], {className: "path"});
    });
    const sharesNothing = row.found > 1 && !row.risks.length;
    this.map.fit([row.sink, ...row.starts, ...walks.flatMap(walk => walk.points)]);
    this.show(row, [
      element("h2", `${row.title}: ${row.statusWord}`),
      ...row.own ? [element("p", row.own, {className: "own-columns"})] : [],
      ...row.why ? [element("p", row.why, {className: "why"})] : [],
      element("p", row.facts.join(" ") + (sharesNothing ? " The routes share no link, site or risk group." : "")),
      ...row.risks.map(([title, parts]) => element("div", [element("h3", title), this.partList(parts)], {className: "risk"})),
      ...paths,
      element("p", [choice(`What if ${data.names[row.sink]} itself fails?`, () => this.showFailure(row.sink))]),
    ], {
      lines: {...lines, risk: risks.lines},
      marks: {site: data.sites, riskSite: risks.sites, source: row.starts, sink: [row.sink]},
      named: [row.sink, ...row.starts, ...risks.sites.slice(0, RINGED), ...walks.flatMap(({sites}) => sites.length <= 25 ? sites : [])],
    });
  }

  showFailure(part, zooms = true) {
    const {data} = this, kind = data.kind(part), effects = data.effects(part);
    const members = data.members(part), failed = this.split(members);
    const sinks = name => [...new Set(effects[name].map(row => row.sink))];
    const ends = members.flatMap(member => data.kind(member) === "link" ? data.ends(member) : member);
    const own = data.rows.filter(row => row.sink === part || !data.hasHubs && row.starts[0] === part);
    const lost = effects.cut.length + effects.reroute.length, source = this.starts(data.rows);
    const beside = link => link !== part && (kind === "site" ? data.ends(link).includes(part) : data.ends(link).every(end => ends.includes(end)));
    const related = kind === "risk group" ? members : [...data.groupsOf([part]), ...kind === "link" ? ends : [], ...data.links.filter(beside)];
    if (zooms) this.map.fit([...ends, ...failed.lines.flat(), ...["cut", "reroute", "fallback"].map(sinks).find(each => each.length) ?? [],
      ...kind === "site" ? related.filter(each => each >= data.firstLink).flatMap(link => data.ends(link)) : []]);
    this.show(part, [
      element("h2", `If ${kind} ${data.names[part]} fails`),
      element("p", `All routes are hit for ${numeral(lost)} of the ${numeral(data.rows.length)} ${data.noun}s on this page.`),
      ...Object.entries(EFFECTS).filter(([name]) => effects[name].length).map(([name, words]) => this.rowList(name, effects[name], ...words)),
      ...own.length ? [this.rowList("own", own, "Start or end here", "They are not counted above.")] : [],
      element("h3", kind === "risk group" ? "Its members" : "Next to it"), this.partList(related),
    ], {
      lines: {failed: failed.lines},
      marks: {site: data.sites, failedSite: failed.sites, source, cut: sinks("cut"), reroute: sinks("reroute"), fallback: sinks("fallback")},
      named: [...ends.slice(0, RINGED), ...source, ...sinks("cut").slice(0, RINGED)],
    });
  }

  show(chosen, content, picture) {
    const detail = byId("detail"), hadFocus = detail.contains(document.activeElement);
    detail.replaceChildren(...content);
    detail.scrollTop = 0;
    if (hadFocus) detail.focus();
    if (chosen !== null) detail.parentElement.scrollIntoView({block: "nearest"});
    for (const table of [this.exposed, this.failures, this.rows]) table.mark(chosen);
    this.map.show(picture);
  }

  // Many sources would hide the sinks that they also are.
  starts(rows) {
    const starts = [...new Set(rows.flatMap(row => row.starts))];
    return starts.length <= 10 || this.data.hasHubs ? starts : [];
  }

  split(parts) {
    const {data} = this, of = kind => parts.filter(part => data.kind(part) === kind);
    return {sites: of("site"), lines: of("link").map(link => data.points(link))};
  }

  rowList(name, rows, title, meaning) {
    const {data} = this, volume = rows.reduce((sum, row) => sum + row.volume, 0);
    const traffic = data.volumeName === null ? "" : ` (${data.volumeName} ${numeral(volume)})`;
    if (name === "reroute" && data.hasLimits) meaning += " Nothing shows that one is within the limits.";
    return element("div", [
      element("h3", `${title}: ${numeral(rows.length)}${traffic}`),
      element("p", meaning, {className: "note"}),
      this.listed(rows.sort((a, b) => b.volume - a.volume), row => choice(row.called, () => this.showRow(row))),
    ], {className: name});
  }

  partList(parts) {
    return this.listed(parts, part => choice(`${this.data.kind(part)} ${this.data.names[part]}`, () => this.showFailure(part)));
  }

  // The first items, and a button that gives ever more.
  listed(items, button, between = ", ") {
    const list = element("p");
    const extend = from => {
      const to = 4 * from + LISTED_AT_ONCE, buttons = items.slice(from, to).map(button);
      buttons.forEach((each, i) => list.append(from + i ? between : "", each));
      if (from) buttons[0].focus();
      if (to >= items.length) return;
      const more = element("button", `${numeral(items.length - to)} more`);
      more.onclick = () => { more.remove(); extend(to); };
      list.append(" ", more);
    };
    extend(0);
    return list;
  }
}

// A search for items by any of their names, whatever the case and accents. Whole names come first.
function finder(items, namesOf) {
  let names;
  return query => {
    const wanted = folded(query.trim());
    if (!wanted) return items;
    names ??= items.map(item => namesOf(item).map(folded));
    const whole = items.filter((_, i) => names[i].includes(wanted));
    return [...new Set([...whole, ...items.filter((_, i) => names[i].some(name => name.includes(wanted)))])];
  };
}

const page = new Page();
page.open().catch(error => {
  byId("answer").textContent = `This browser cannot open the report: ${error}`;
  throw error;
});
