"use strict";
// Draws the charts in #data, all on one time axis in seconds. Each has an id, a title and a kind:
//   signals:  unit, log, series [{name, style: line | dashed | step | dots, points: [t, y, t, y, ...]}], limits [[from, to, y]]
//   delays:   unit, parts [names], bars [t, part, part, ...], budget
//   timeline: slice, windows [from, to, ...], lanes [{name, load: [percent by slice], spans: [from, to, ...], misses: [t]}]
// A timeline has exact spans inside its windows, and only the load of each slice outside them.
(() => {
  const data = JSON.parse(document.getElementById("data").textContent);
  const colours = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fb5", "#555"];
  const colour = (index) => colours[index % colours.length];
  const margin = { left: 150, right: 20, top: 8, bottom: 36 };
  const laneHeight = 20;
  const whole = data.seconds || 1;
  const view = { from: 0, to: whole, mark: null };

  function roundTicks(low, high, count) {
    const rough = (high - low) / count;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
    const first = Math.ceil(low / step);
    const length = Math.min(20, Math.floor(high / step + 1e-9) - first + 1);
    return Array.from({ length }, (_, k) => Number(((first + k) * step).toPrecision(12)));
  }

  const label = (value) => (value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e6) ? value.toExponential() : String(value));

  class Plot {
    constructor(canvas, height) {
      const scale = window.devicePixelRatio || 1;
      Object.assign(this, { left: margin.left, right: canvas.clientWidth - margin.right, top: margin.top, bottom: height - margin.bottom });
      canvas.width = canvas.clientWidth * scale;
      canvas.height = height * scale;
      canvas.style.height = `${height}px`;
      this.pen = canvas.getContext("2d");
      this.pen.scale(scale, scale);
      this.pen.font = "12px system-ui, sans-serif";
      this.pen.textBaseline = "middle";
      for (const tick of roundTicks(view.from, view.to, 9)) {
        this.box("#e8eaee", this.x(tick), this.top, 1, this.bottom - this.top);
        this.text(String(tick), this.x(tick), this.bottom + 11, "center");
      }
      this.text("time (s)", (this.left + this.right) / 2, this.bottom + 27, "center");
    }

    x(time) { return this.left + ((time - view.from) / (view.to - view.from)) * (this.right - this.left); }

    box(fill, ...rectangle) {
      this.pen.fillStyle = fill;
      this.pen.fillRect(...rectangle);
    }

    span(fill, from, to, top, height) {
      if (to < view.from || from > view.to) return;
      const start = this.x(Math.max(from, view.from));
      this.box(fill, start, top, this.x(Math.min(to, view.to)) - start, height);
    }

    text(words, x, y, align) {
      Object.assign(this.pen, { fillStyle: "#445", textAlign: align });
      this.pen.fillText(words, x, y, align === "right" ? margin.left - 10 : 1e4);
    }

    // Draws the vertical axis, and returns the map from values to pixels.
    axis(low, high, unit, log) {
      if (!(low <= high)) [low, high] = [0, 1];
      const pad = log ? Math.max((high - low) * 0.04, 0.1) : (high - low) * 0.05 || Math.abs(high) * 0.1 || 1;
      const y = (value) => this.bottom - ((value - low + pad) / (high - low + 2 * pad)) * (this.bottom - this.top);
      for (const tick of roundTicks(low - pad, high + pad, 5)) {
        this.box("#e8eaee", this.left, y(tick), this.right - this.left, 1);
        this.text(log ? (Number.isInteger(tick) ? `1e${tick}` : (10 ** tick).toPrecision(2)) : label(tick), this.left - 6, y(tick), "right");
      }
      this.pen.save();
      this.pen.rotate(-Math.PI / 2);
      this.text(unit, -(this.top + this.bottom) / 2, this.left - 85, "center");
      this.pen.restore();
      return y;
    }

    clip() {
      this.pen.beginPath();
      this.pen.rect(this.left, this.top, this.right - this.left, this.bottom - this.top);
      this.pen.clip();
    }
  }

  // The points in view and one on each side, so that lines run to the edges.
  function visiblePoints(series, log) {
    const points = [];
    const all = series.points;
    for (let i = 0; i < all.length && !(all[i - 2] > view.to); i += 2) {
      if (!(all[i + 2] < view.from) && (!log || all[i + 1] > 0)) points.push([all[i], log ? Math.log10(all[i + 1]) : all[i + 1]]);
    }
    return points;
  }

  function drawSignals(canvas, chart) {
    const plot = new Plot(canvas, 210);
    const shown = chart.series.map((series) => visiblePoints(series, chart.log));
    const values = shown.flat().map((point) => point[1]);
    if (chart.zero) values.push(0);
    const limits = (chart.limits || []).filter(([from, to]) => to >= view.from && from <= view.to);
    for (const limit of limits) values.push(limit[2]);
    const y = plot.axis(values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity), chart.unit, chart.log);
    plot.clip();
    for (const [from, to, level] of limits) plot.span("#b3261e", from, to, y(level) - 0.75, 1.5);
    chart.series.forEach(({ style }, index) => {
      const points = shown[index];
      Object.assign(plot.pen, { strokeStyle: colour(index), lineWidth: 1.5, lineJoin: "round" });
      plot.pen.setLineDash(style === "dashed" ? [6, 4] : []);
      plot.pen.beginPath();
      points.forEach(([time, value], k) => {
        if (style === "dots") return plot.box(colour(index), plot.x(time) - 2.5, y(value) - 2.5, 5, 5);
        plot.pen.lineTo(plot.x(time), y(value));
        if (style === "step") plot.pen.lineTo(plot.x(k + 1 < points.length ? points[k + 1][0] : whole), y(value));
      });
      plot.pen.stroke();
    });
    return plot;
  }

  function drawDelays(canvas, chart) {
    const plot = new Plot(canvas, 210);
    const bars = chart.bars.filter(([time]) => time >= view.from && time <= view.to);
    const total = (bar) => bar.slice(1).reduce((a, b) => a + b, 0);
    const y = plot.axis(0, bars.reduce((most, bar) => Math.max(most, total(bar)), chart.budget), chart.unit, false);
    const width = Math.max(1, Math.min(14, (0.4 * (plot.right - plot.left)) / bars.length));
    plot.clip();
    for (const [time, ...parts] of bars) {
      let level = 0;
      parts.forEach((part, index) => plot.box(colour(index), plot.x(time), y((level += part)), width, y(0) - y(part)));
    }
    if (chart.budget > 0) plot.box("#b3261e", plot.left, y(chart.budget) - 1, plot.right - plot.left, 2);
    return plot;
  }

  function drawTimeline(canvas, chart) {
    const plot = new Plot(canvas, chart.lanes.length * laneHeight + margin.top + margin.bottom);
    const isExact = (from, to) => chart.windows.some((start, i) => i % 2 === 0 && start <= from && to <= chart.windows[i + 1]);
    chart.lanes.forEach((lane, index) => {
      const top = plot.top + index * laneHeight + 2;
      const height = laneHeight - 4;
      plot.text(lane.name, plot.left - 6, top + height / 2, "right");
      lane.load.forEach((percent, slice) => {
        const [from, to] = [Math.max(view.from, slice * chart.slice), Math.min(view.to, (slice + 1) * chart.slice)];
        const filled = Math.max(1, (height * percent) / 100);
        if (percent > 0 && from < to && !isExact(from, to)) plot.span("#aab4c2", from, to, top + height - filled, filled);
      });
      // A rare short span would vanish at its true width.
      const narrowest = ((view.to - view.from) / (plot.right - plot.left)) * (lane.spans.length < 1000 ? 1 : 0.1);
      for (let i = 0; i < lane.spans.length; i += 2) plot.span(colour(0), lane.spans[i], Math.max(lane.spans[i + 1], lane.spans[i] + narrowest), top, height);
      for (const time of lane.misses) {
        if (time >= view.from && time <= view.to) plot.box("#b3261e", plot.x(time) - 1.5, top - 2, 3, laneHeight);
      }
    });
    return plot;
  }

  const kinds = {
    signals: { draw: drawSignals, legend: (chart) => [...chart.series.map(({ name }, index) => [name, colour(index)]), ...(chart.limits ? [["required", "#b3261e"]] : [])] },
    delays: { draw: drawDelays, legend: (chart) => [...chart.parts.map((name, index) => [name, colour(index)]), ...(chart.budget > 0 ? [["budget", "#b3261e"]] : [])] },
    timeline: { draw: drawTimeline, legend: () => [["running or sending", colour(0)], ["load, where thinned", "#aab4c2"], ["missed deadline", "#b3261e"]] },
  };

  function element(parent, tag, properties) { return parent.appendChild(Object.assign(document.createElement(tag), properties)); }

  const figures = data.charts.map((chart) => {
    const figure = document.getElementById(chart.id);
    for (const [name, fill] of kinds[chart.kind].legend(chart)) {
      const entry = element(figure.firstChild, "span", { className: "legend" });
      element(entry, "i", {}).style.background = fill;
      entry.append(name);
    }
    return { chart, canvas: element(figure, "canvas", { role: "img", ariaLabel: chart.title }) };
  });

  const bar = Object.assign(document.createElement("div"), { className: "zoom" });
  figures[0].canvas.parentNode.before(bar);
  element(bar, "button", { textContent: "Zoom in", onclick: () => zoomAbout((view.from + view.to) / 2, 0.5) });
  element(bar, "button", { textContent: "Zoom out", onclick: () => zoomAbout((view.from + view.to) / 2, 2) });
  element(bar, "button", { textContent: "Whole run", onclick: () => show(0, whole) });
  const range = element(bar, "span", { id: "range" });

  function show(from, to) {
    const length = Math.min(whole, Math.max(to - from, whole * 1e-10, 1e-8));
    view.from = Math.max(0, Math.min(from, whole - length));
    view.to = view.from + length;
    range.textContent = `${Number(view.from.toPrecision(9))} s to ${Number(view.to.toPrecision(9))} s. Drag across a plot to zoom; Ctrl and the wheel zoom, Shift and the wheel pan.`;
    for (const figure of figures) {
      const plot = (figure.plot = kinds[figure.chart.kind].draw(figure.canvas, figure.chart));
      if (view.mark !== null && view.mark >= view.from && view.mark <= view.to) plot.box("#b3261e", plot.x(view.mark), plot.top, 1, plot.bottom - plot.top);
    }
  }

  function zoomAbout(time, factor) { show(time - (time - view.from) * factor, time + (view.to - time) * factor); }

  for (const figure of figures) {
    const timeAt = (event) => view.from + ((event.offsetX - figure.plot.left) / (figure.plot.right - figure.plot.left)) * (view.to - view.from);
    let anchor = null;
    figure.canvas.onpointerdown = (event) => {
      anchor = { time: timeAt(event), x: event.offsetX };
      if (event.isTrusted) figure.canvas.setPointerCapture(event.pointerId);
    };
    figure.canvas.onpointermove = (event) => {
      if (!anchor) return;
      const plot = kinds[figure.chart.kind].draw(figure.canvas, figure.chart);
      plot.box("#0072b233", anchor.x, plot.top, event.offsetX - anchor.x, plot.bottom - plot.top);
    };
    figure.canvas.onpointerup = (event) => {
      if (anchor && Math.abs(event.offsetX - anchor.x) > 4) show(...[anchor.time, timeAt(event)].sort((a, b) => a - b));
      anchor = null;
    };
    figure.canvas.ondblclick = () => show(0, whole);
    figure.canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.shiftKey) return;
      event.preventDefault();
      const direction = Math.sign(event.deltaY || event.deltaX);
      const shift = (direction * (view.to - view.from)) / 8;
      if (event.ctrlKey) zoomAbout(timeAt(event), 1.4 ** direction);
      else show(view.from + shift, view.to + shift);
    };
  }

  // A link of the form #at=SECONDS&within=SECONDS shows that moment.
  function followLink() {
    const link = new URLSearchParams(location.hash.slice(1));
    if (!link.has("at")) return show(view.from, view.to);
    view.mark = Number(link.get("at"));
    const within = Number(link.get("within")) || whole / 50;
    show(view.mark - within, view.mark + within / 2);
    (document.getElementById("timeline") || figures[0].canvas.parentNode).scrollIntoView();
  }
  for (const link of document.querySelectorAll('a[href^="#at="]')) link.addEventListener("click", () => setTimeout(followLink));
  window.addEventListener("hashchange", followLink);
  window.addEventListener("resize", () => show(view.from, view.to));
  followLink();
})();
