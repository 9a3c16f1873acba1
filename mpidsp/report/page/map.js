// Fills the layers of layers.py. Bokeh draws, pans and zooms; names and picking are done here.

const PICKED_WITHIN = 9, NAMED_UP_TO = 150, LONGEST_NAME = 28;  // pixels; sites in view; letters

class NetworkMap {
  static async embed(data, choose) {
    const [view] = await Bokeh.embed.embed_item(data.plot, "map");
    view.canvas_view.events_el.removeAttribute("tabindex");  // the map is one stop for the Tab key
    return new NetworkMap(data, choose);
  }

  constructor(data, choose) {
    Object.assign(this, {data, box: byId("map"), lines: {}, marks: {}, named: []});
    this.plot = this.layer("map");
    this.pen = Object.assign(element("canvas").getContext("2d"), {font: "12px helvetica"});
    this.drawLines("network", data.links.map(link => data.points(link)));
    this.showAll();
    this.plot.x_range.change.connect(() => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.drawMarks(), 120);
    });
    new ResizeObserver(() => this.look(this.view)).observe(this.box);  // to keep the proportions
    this.listen(part => part === null || choose(part));
  }

  listen(choose) {
    const {box, data} = this;
    const under = event => {
      const {left, top, width, height} = box.getBoundingClientRect(), {x, y, unit} = this.view;
      return this.nearest(x + (event.clientX - left - width / 2) * unit,
        y - (event.clientY - top - height / 2) * unit, PICKED_WITHIN * unit);
    };
    let pressed;
    box.addEventListener("pointerdown", event => pressed = event, true);
    box.addEventListener("pointerup", event => {
      if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) < 5) choose(under(event));
    }, true);
    box.addEventListener("pointermove", event => {
      const part = event.buttons ? null : under(event);
      byId("pointed").textContent = part === null ? "" : `${data.kind(part)} ${data.names[part]}`;
    }, true);
    box.addEventListener("pointerleave", () => byId("pointed").textContent = "");
    const keys = {
      "+": () => this.move(0, 0, 1 / 2), "=": () => keys["+"](), "-": () => this.move(0, 0, 2),
      ArrowLeft: () => this.move(-60, 0), ArrowRight: () => this.move(60, 0),
      ArrowUp: () => this.move(0, 60), ArrowDown: () => this.move(0, -60),
      0: () => this.showAll(), Enter: () => choose(this.nearest(this.view.x, this.view.y, Infinity)),
    };
    box.onkeydown = event => {
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
    };
    byId("zoom-in").onclick = keys["+"];
    byId("zoom-out").onclick = keys["-"];
    byId("zoom-all").onclick = keys[0];
  }

  layer(name) {
    return Bokeh.documents[0].get_model_by_name(name);
  }

  // The middle, and the length of a pixel.
  get view() {
    const {x_range: x, y_range: y} = this.plot;
    return {x: (x.start + x.end) / 2, y: (y.start + y.end) / 2, unit: (x.end - x.start) / this.box.clientWidth};
  }

  look({x, y, unit}) {
    const across = unit * this.box.clientWidth / 2, up = unit * this.box.clientHeight / 2;
    this.plot.y_range.setv({start: y - up, end: y + up});
    this.plot.x_range.setv({start: x - across, end: x + across});
  }

  move(right, up, factor = 1) {
    const {x, y, unit} = this.view;
    this.look({x: x + right * unit, y: y + up * unit, unit: unit * factor});
  }

  fit(points) {
    const [[left, right], [low, high]] = [this.data.x, this.data.y].map(axis =>
      [Math.min, Math.max].map(pick => points.reduce((a, p) => pick(a, axis[p]), axis[points[0]])));
    const {clientWidth: width, clientHeight: height} = this.box;
    const unit = Math.max((right - left) / width / 0.82, (high - low) / height / 0.82);
    this.look({x: (left + right) / 2, y: (low + high) / 2, unit: unit || this.view.unit});
  }

  showAll() {
    this.fit([...this.data.x.keys()]);
  }

  // The nearest site within reach, or else the nearest link, or null.
  nearest(px, py, reach) {
    const {x, y, offsets, sites, links} = this.data;
    let best = null;
    const offer = (part, dx, dy) => {
      if (dx * dx + dy * dy < reach * reach) [best, reach] = [part, Math.hypot(dx, dy)];
    };
    for (const site of sites) offer(site, x[site] - px, y[site] - py);
    if (best === null) links.forEach((link, i) => {
      for (let p = offsets[i]; p < offsets[i + 1] - 1; p++) {
        const dx = x[p + 1] - x[p], dy = y[p + 1] - y[p];
        const along = ((px - x[p]) * dx + (py - y[p]) * dy) / (dx * dx + dy * dy);
        const t = Math.max(0, Math.min(1, along));
        offer(link, x[p] + t * dx - px, y[p] + t * dy - py);
      }
    });
    return best;
  }

  // By layer, lines are lists of points and marks are sites. `scale` sizes the sites that cut off.
  show({lines, marks, named, scale}) {
    for (const name in {...this.lines, ...lines}) this.drawLines(name, lines[name] ?? []);
    for (const name in this.marks) marks[name] ??= [];
    Object.assign(this, {lines, marks, named, scale});
    this.drawMarks();
  }

  fill(name, points, more = {}) {
    const [x, y] = [this.data.x, this.data.y].map(axis => Float64Array.from(points, p => axis[p] ?? NaN));
    this.layer(name).data = {x, y, ...more};
    byId(`legend-${name.replaceAll(" ", "-")}`)?.toggleAttribute("hidden", !points.length);
  }

  drawLines(name, lines) {
    this.fill(name, lines.flatMap(points => [...points, -1]));  // NaN lifts the pen
  }

  drawMarks() {
    clearTimeout(this.timer);
    const {data, box} = this, {x, y, unit} = this.view;
    const pixel = site => [(data.x[site] - x) / unit, (data.y[site] - y) / unit];
    const isSeen = site => pixel(site).every((at, i) => 2 * Math.abs(at) < (i ? box.clientHeight : box.clientWidth));
    const seen = data.sites.filter(isSeen), shrink = Math.max(0.3, Math.min(1, 14 / Math.sqrt(seen.length)));
    for (const [name, sites] of Object.entries(this.marks)) {
      const [size, isMany] = this.layer(name).tags;
      const own = isMany ? size * Math.max(shrink, Math.min(1, 3 / Math.sqrt(sites.length))) : size;
      this.fill(name, sites, {size: sites.map(site => name === "weakSite" ? own * this.scale(site) : own)});
    }
    this.drawNames([...this.named.filter(isSeen), ...seen.length <= NAMED_UP_TO ? seen : []], pixel);
  }

  // Each goes above or below its site, unless it would cover an earlier name or another named site.
  drawNames(sites, pixel) {
    const {data} = this, placed = [];
    const taken = sites.map(pixel).map(([across, up]) => ({across, up, half: 3, tall: 10}));
    for (const site of new Set(sites)) {
      const letters = [...data.names[site]], [across, up] = pixel(site);
      const text = letters.slice(0, LONGEST_NAME).join("") + (letters.length > LONGEST_NAME ? "…" : "");
      const half = this.pen.measureText(text).width / 2 + 2;
      const down = [-16, 16].find(down => [...taken, ...placed].every(other =>
        Math.abs(other.across - across) > other.half + half || Math.abs(other.up - up + down) > other.tall));
      if (down) placed.push({site, text, down, across, up: up - down, half, tall: 14});
    }
    const column = key => placed.map(label => label[key]);
    this.fill("label", column("site"), {text: column("text"), down: column("down")});
  }
}
