// A Plotly chart that is updated in place, so that zoom survives and no click is lost.
const REACH = 30; // pixels within which a click takes the nearest point
const DOT = 5; // pixels within which a click is on the point, whatever else lies there
const NARROW = 480; // pixels below which a legend inside the plot would cover its curves

// From the pointer to each point of a trace, in pixels.
function offsets(plot, trace, event) {
  const { xaxis, yaxis } = plot._fullLayout;
  const box = plot.getBoundingClientRect();
  return trace.x.map((x, i) => [
    box.left + xaxis._offset + xaxis.l2p(x) - event.clientX,
    box.top + yaxis._offset + yaxis.l2p(trace.y[i]) - event.clientY,
  ]);
}

function distanceToLine(points) {
  return points.reduce((least, [x, y], i) => {
    const [toX, toY] = points[i + 1] ?? [x, y], [across, up] = [toX - x, toY - y];
    const along = Math.min(Math.max(-(x * across + y * up) / (across ** 2 + up ** 2) || 0, 0), 1);
    return Math.min(least, Math.hypot(x + along * across, y + along * up));
  }, Infinity);
}

function nearestPoint(plot, event) {
  let best = { distance: REACH }, twin = { distance: DOT }, toEarlier = Infinity, toFront = Infinity;
  for (const trace of plot.data.filter((trace) => trace.visible !== "legendonly")) {
    const points = offsets(plot, trace, event);
    if (trace.uid.startsWith("run")) toEarlier = Math.min(toEarlier, distanceToLine(points));
    if (trace.uid === "front") toFront = distanceToLine(points);
    trace.customdata?.forEach((key, i) => {
      const point = { key, x: trace.x[i], distance: Math.hypot(...points[i]) };
      if (trace.uid === "twin") twin = point.distance < twin.distance ? point : twin;
      else if (point.distance < best.distance) best = point;
    });
  }
  // The second curve lies under the front, and a near miss is meant for the front too.
  if (twin.key && best.distance > DOT) best = twin;
  const isOnEarlier = best.distance > DOT && toEarlier + 1 < Math.min(toFront, best.distance);
  return best.key && !isOnEarlier ? best : null;
}

function neighbourPoint(plot, keyName) {
  // The newest figure, drawn or not; and keys can come faster than the server answers.
  const traces = JSON.parse(plot.latest.figure).data;
  const front = traces.find((trace) => trace.uid === "front");
  const isAnswered = !plot.sent || plot.sent.serial === plot.latest.answered;
  const at = isAnswered ? traces.find((trace) => trace.uid === "chosen")?.x[0] : plot.sent.x;
  const index = {
    ArrowLeft: front.x.findLastIndex((x) => x < at),
    ArrowRight: front.x.findIndex((x) => x > at),
    Home: 0,
    End: front.x.length - 1,
  }[keyName];
  return front.customdata[index] ? { key: front.customdata[index], x: front.x[index] } : null;
}

function listen(plot) {
  const pick = (point) => point && plot.send("picked", (plot.sent = { ...point, serial: Math.random() }));
  plot.tabIndex = 0;
  plot.addEventListener("keydown", (event) => {
    const isShortcut = event.altKey || event.metaKey; // Alt with an arrow is Back or Forward
    if (isShortcut || !/^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) return;
    event.preventDefault();
    pick(neighbourPoint(plot, event.key));
  });
  // The point is taken as the button goes down, and redrawing waits until it is up again.
  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !plot._fullLayout || down.target.closest(".modebar")) return;
    const nearest = nearestPoint(plot, down); // it may lie under the legend
    const point = down.target.closest(".legend") && nearest?.distance > 2 * DOT ? null : nearest;
    plot.isOnPoint = Boolean(point);
    plot.focus({ preventScroll: true, focusVisible: false }); // Plotly keeps the browser from it
    const done = new AbortController();
    const release = (up) => {
      done.abort();
      const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
      if (up.type === "pointerup" && moved < 8) pick(point);
      setTimeout(() => ((plot.held = false), draw(plot)), 50);
    };
    plot.held = true;
    for (const type of ["pointerup", "pointercancel"]) {
      window.addEventListener(type, release, { capture: true, signal: done.signal });
    }
  }, true);
}

async function draw(plot) {
  const Plotly = await loadPlotly(plot.latest.library);
  if (!Plotly || plot.held || !plot.isConnected || plot.drawn === plot.latest.figure) return;
  plot.drawn = plot.latest.figure;
  const { data, layout } = JSON.parse(plot.drawn);
  layout.font.family = getComputedStyle(plot).fontFamily;
  if (plot.offsetWidth < NARROW && layout.legend?.y > 0 && layout.legend.y < 1) {
    Object.assign(layout.legend, { y: 1, yanchor: "bottom" });
  }
  await Plotly.react(plot, data, layout, {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
  });
  plot.removeAllListeners?.("plotly_legendclick");
  plot.on?.("plotly_legendclick", () => !plot.isOnPoint);
}

export default function ({ parentElement, data, setStateValue }) {
  let plot = parentElement.querySelector(".hheda-chart");
  if (!plot) {
    plot = parentElement.appendChild(document.createElement("div"));
    plot.className = "hheda-chart";
    plot.setAttribute("role", data.pickable ? "application" : "img");
    if (data.pickable) listen(plot);
    const watcher = new ResizeObserver(() => {
      if (!plot.isConnected) return watcher.disconnect(), window.Plotly?.purge(plot);
      if (plot._fullLayout && plot.offsetWidth) window.Plotly.Plots.resize(plot);
    });
    watcher.observe(plot);
  }
  if (data.made_at < plot.latest?.made_at) return;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = `${data.height}px`;
  Object.assign(plot, { latest: data, send: setStateValue });
  draw(plot);
}
