// The data that content.py made. A part is a site, a group or a link, numbered in that order.

async function unpack(base64) {
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

class Data {
  static async load(packed) {
    const data = Object.assign(new Data(), await (await unpack(packed.words)).json());
    for (const [name, [type, values]] of Object.entries(packed.arrays))
      data[name] = new window[type](await (await unpack(values)).arrayBuffer());
    const parts = [...data.names.keys()];
    return Object.assign(data, {
      parts, sites: parts.slice(0, data.firstGroup), links: parts.slice(data.firstLink),
    });
  }

  kind(part) {
    return part < this.firstGroup ? "site" : part < this.firstLink ? "risk group" : "link";
  }

  ends(link) {
    return [this.tail[link - this.firstLink], this.head[link - this.firstLink]];
  }

  across(link, site) {
    return this.tail[link - this.firstLink] + this.head[link - this.firstLink] - site;
  }

  // The sites and links that fail with a part.
  members(part) {
    if (this.kind(part) !== "risk group") return [part];
    return [...this.member.filter((_, i) => this.group[i] === part)];
  }

  groupsOf(parts) {
    const wanted = new Set(parts);
    return [...new Set(this.group.filter((_, i) => wanted.has(this.member[i])))];
  }

  // A link's points in x and y, from one of its ends.
  points(link, from = this.tail[link - this.firstLink]) {
    const i = link - this.firstLink, points = [];
    for (let point = this.offsets[i]; point < this.offsets[i + 1]; point++) points.push(point);
    return from === this.tail[i] ? points : points.reverse();
  }

  walk(path) {
    const links = [...this.steps.subarray(path.from, path.to)], sites = [path.start];
    for (const link of links) sites.push(this.across(link, sites.at(-1)));
    return {links, sites, points: links.flatMap((link, i) => this.points(link, sites[i]))};
  }

  // The rows that a part's failure touches, by the rules of failures.py.
  effects(part) {
    const failed = new Uint8Array(this.names.length);
    for (const member of this.members(part)) failed[member] = 1;
    const isHit = path => {
      for (let step = path.from, site = path.start; step < path.to; step++) {
        if (failed[this.steps[step]] || failed[site] && (step > path.from || this.hasHubs)) return true;
        site = this.across(this.steps[step], site);
      }
      return false;
    };
    const effects = {cut: [], reroute: [], fallback: [], weakened: []};
    for (const row of this.rows) {
      const hits = row.held.map(j => isHit(row.paths[j]));
      if (!hits.includes(true)) continue;
      if (hits.includes(false)) effects[hits[0] ? "fallback" : "weakened"].push(row);
      else effects[row.harmedBy.includes(part) ? "cut" : "reroute"].push(row);
    }
    return effects;
  }
}
