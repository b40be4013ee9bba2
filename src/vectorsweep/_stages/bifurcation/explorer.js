(() => {
  const data = JSON.parse(document.getElementById("curves").textContent);
  const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [400, 280, 62, 388, 28, 236];
  const short = (value) => Number(value.toPrecision(3)).toLocaleString("en", { maximumSignificantDigits: 3 });
  const withUnit = (text, unit) => (unit && !text.endsWith(` ${unit}`) ? `${text} (${unit})` : text);

  // Text only ever enters the page through textContent.
  function add(parent, tag, attributes = {}, text = "") {
    const drawn = tag === "svg" || parent instanceof SVGElement;
    const element = drawn
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function ticks(low, high) {
    const power = 10 ** Math.floor(Math.log10((high - low) / 5));
    const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 6);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, n) => (first + n) * step || 0);
  }

  const sliders = data.sliders.map((slider) => {
    const distances = slider.values.map((value) => Math.abs(value - slider.own));
    const label = add(document.getElementById("sliders"), "label", { title: slider.meaning });
    const text = add(label, "span");
    const input = add(label, "input", { type: "range", min: 0, max: slider.values.length - 1 });
    input.value = distances.indexOf(Math.min(...distances));
    input.addEventListener("input", draw);
    return { ...slider, input, text };
  });
  const chosen = () => sliders.reduce((index, s) => index * s.values.length + Number(s.input.value), 0);
  const opening = chosen();
  const across = (x) => LEFT + ((RIGHT - LEFT) * (x - data.span[0])) / (data.span[1] - data.span[0]);

  const panels = data.panels.map((panel) => {
    const top = 1.05 * panel.y.reduce((most, y) => Math.max(most, y ?? 0), 0) || 1;
    const up = (y) => BOTTOM - ((BOTTOM - TOP) * y) / top;
    const title = withUnit(`${panel.name}*: ${panel.meaning}`, panel.unit);
    const svg = add(document.getElementById("panels"), "svg", {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": title,
    });
    const middle = { x: (LEFT + RIGHT) / 2, "text-anchor": "middle" };
    add(svg, "text", { ...middle, y: 15 }, title);
    add(svg, "text", { ...middle, y: HEIGHT - 6 }, withUnit(data.parameter, data.unit));
    for (const y of ticks(0, top)) {
      add(svg, "path", { d: `M${LEFT} ${up(y)}H${RIGHT}`, stroke: "#e5e5e5" });
      add(svg, "text", { x: LEFT - 6, y: up(y) + 4, "text-anchor": "end" }, short(y));
    }
    for (const x of ticks(...data.span)) {
      add(svg, "text", { x: across(x), y: BOTTOM + 18, "text-anchor": "middle" }, short(x));
    }
    function path(curve) {
      let [d, pen] = ["", "M"];
      for (let n = curve * data.length; n < (curve + 1) * data.length; n++) {
        if (panel.y[n] !== null) d += `${pen}${across(data.x[n]).toFixed(1)} ${up(panel.y[n]).toFixed(1)}`;
        pen = panel.y[n] === null ? "M" : "L";
      }
      return d;
    }
    add(svg, "path", { d: path(opening), fill: "none", stroke: "#aaa", "stroke-width": 1.5 });
    const mark = add(svg, "path", { stroke: "#d55e00", "stroke-dasharray": "3 3" });
    const line = add(svg, "path", { class: "curve", fill: "none", stroke: "#0072b2", "stroke-width": 2.5 });
    return { path, mark, line };
  });

  function draw() {
    for (const s of sliders) {
      const value = `${short(s.values[s.input.value])} ${s.unit}`;
      s.text.textContent = `${s.name} = ${value}`;
      s.input.setAttribute("aria-valuetext", value);
    }
    const threshold = data.threshold[chosen()];
    const inView = threshold !== null && threshold >= data.span[0] && threshold <= data.span[1];
    const fold = data.fold[chosen()];
    const lasts = fold === null ? "" : ` An established disease lasts until ${data.parameter} = ${short(fold)}.`;
    document.getElementById("reading").textContent =
      (threshold === null
        ? `The fixed-climate reproduction number (r0_frozen) is 1 at no valid ${data.parameter}.`
        : `The fixed-climate reproduction number (r0_frozen) is 1 at ${data.parameter} = ${short(threshold)}${inView ? "" : ", out of view"}.`) + lasts;
    const marks = [inView ? threshold : null, fold].filter((x) => x !== null);
    for (const panel of panels) {
      panel.line.setAttribute("d", panel.path(chosen()));
      panel.mark.setAttribute("d", marks.map((x) => `M${across(x)} ${TOP}V${BOTTOM}`).join(""));
    }
  }
  draw();
})();
