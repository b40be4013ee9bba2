// The atlas's map. Users' text enters the page only as text nodes.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("map-data").textContent);
  const [layerList, placeList, map] = ["map-layer", "map-place", "map-outlines"].map(byId);

  function add(parent, tag, attributes = {}, text = "") {
    const drawn = tag === "svg" || parent instanceof SVGElement;
    const node = document.createElementNS(drawn ? map.namespaceURI : document.body.namespaceURI, tag);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  function chart(parent, title, xs, curves, ticks, divide) {
    const svg = add(parent, "svg", { viewBox: "0 0 400 220", role: "img", "aria-label": title });
    const top = Math.max(1, ...Object.values(curves).flat());
    const x = (value) => 48 + (340 * (value - xs[0])) / (xs.at(-1) - xs[0] || 1);
    const y = (value) => 175 - (145 * value) / top;
    add(svg, "text", { x: 48, y: 15, "font-weight": "bold" }, title);
    add(svg, "path", { d: "M48 30V175H388", fill: "none", stroke: "#666" });
    for (const value of [0, top]) {
      add(svg, "text", { x: 44, y: y(value) + 4, "text-anchor": "end" }, value.toLocaleString("en"));
    }
    for (const [at, label] of ticks) add(svg, "text", { x: x(at), y: 191, "text-anchor": "middle" }, label);
    if (divide) {
      add(svg, "path", { d: `M${x(divide)} 30V175`, stroke: "#666", "stroke-dasharray": "2 3" });
    }
    Object.entries(curves).forEach(([label, values], n) => {
      const look = { fill: "none", stroke: ["#1b1b1b", "#d55e00"][n], "stroke-width": 1 + n };
      const points = values.flatMap((value, i) => (value === null ? [] : [`${x(xs[i])},${y(value)}`]));
      add(svg, "polyline", { ...look, points: points.join(" ") });
      add(svg, "path", { ...look, d: `M${48 + 110 * n} 209h20` });
      add(svg, "text", { x: 73 + 110 * n, y: 213 }, label);
    });
  }

  function charts(parent, town) {
    const { year, ...fit } = town.fit;
    const [first, last, held] = town.years;
    const count = fit.reported.length;
    const xs = year ?? fit.reported.map((_, i) => first + ((last - first) * i) / (count - 1 || 1));
    const ticks = [];
    const step = Math.ceil((last - first) / 5) || 1;
    for (let at = Math.ceil(first - 0.02); at <= last; at += step) ticks.push([at, at]);
    const title = town.merged > 1 ? `Cases per report, as means of ${town.merged}` : "Cases per report";
    chart(parent, title, xs, fit, ticks, held);
    const months = [..."JFMAMJJASOND"].map((letter, i) => [i, letter]);
    const years = held ? ", after the dotted line" : "";
    chart(parent, `The season${years}`, months.map(([i]) => i), town.season, months);
  }

  function choose(row) {
    const town = data.towns[row];
    const box = byId("map-chosen");
    placeList.value = row;
    marker.setAttribute("d", town.path);
    box.replaceChildren();
    add(box, "h3", {}, town.label);
    const table = add(box, "table");
    for (const layer of data.layers) {
      const value = layer.values[row];
      const cells = add(table, "tr");
      add(cells, "td", {}, layer.title);
      const unit = layer.labels[0].endsWith("%") ? "%" : "";
      add(cells, "td", {}, value === null ? "no value" : Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 }) + unit);
    }
    if (town.years.length) charts(add(box, "div", { class: "charts" }), town);
    const list = add(box, "ul", { class: "quiet" });
    for (const sentence of town.said) add(list, "li", {}, sentence);
  }

  function colour() {
    const layer = data.layers[layerList.value];
    shapes.forEach((shape, row) => shape.setAttribute("fill", layer?.colours[layer.classes[row]] ?? data.missing));
    const legend = byId("map-legend");
    legend.replaceChildren();
    if (!layer || !data.height) return;
    [...layer.labels, "no value"].forEach((label, n) => {
      const entry = add(legend, "span", { class: "key" }, label);
      entry.style.borderLeftColor = layer.colours[n] ?? data.missing;
    });
    add(legend, "br");
    legend.append(layer.caption);
  }

  add(map, "path", { d: data.around, fill: "#f7f7f7", stroke: "#bbb" });
  const shapes = data.towns.map((town, row) => {
    const shape = add(map, "path", { d: town.path, class: "town", stroke: "#777", "stroke-width": 0.7 });
    add(shape, "title", {}, town.label);
    shape.addEventListener("click", () => choose(row));
    return shape;
  });
  const marker = add(map, "path", { fill: "none", stroke: "#000", "stroke-width": 6, "pointer-events": "none" });
  map.style.display = data.height ? "" : "none";
  data.layers.forEach((layer, n) => add(layerList, "option", { value: n }, layer.title));
  const rows = [...data.towns.keys()].sort((a, b) => data.towns[a].label.localeCompare(data.towns[b].label));
  for (const row of rows) add(placeList, "option", { value: row }, data.towns[row].label);
  layerList.addEventListener("change", colour);
  placeList.addEventListener("change", () => choose(placeList.value));
  colour();
  const cases = (row) => (data.towns[row].fit.reported ?? []).reduce((sum, x) => sum + x, 0);
  choose(rows.reduce((best, row) => (cases(row) > cases(best) ? row : best)));
})();
