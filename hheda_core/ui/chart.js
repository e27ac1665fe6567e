// A Plotly chart that is updated in place, so that zoom survives and no click is lost.
const REACH = 30; // pixels within which a click takes the nearest point

function loadPlotly(url) {
  window.hhedaPlotly ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.onerror = () => ((window.hhedaPlotly = null), resolve(null)); // the next draw tries again
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.hhedaPlotly;
}

function nearestKey(plot, event) {
  const { xaxis, yaxis } = plot._fullLayout;
  const box = plot.getBoundingClientRect();
  let best = { key: null, distance: REACH };
  for (const trace of plot.data) {
    if (trace.visible === "legendonly") continue;
    trace.customdata?.forEach((key, i) => {
      const across = box.left + xaxis._offset + xaxis.l2p(trace.x[i]) - event.clientX;
      const up = box.top + yaxis._offset + yaxis.l2p(trace.y[i]) - event.clientY;
      const distance = Math.hypot(across, up);
      if (distance < best.distance) best = { key, distance };
    });
  }
  return best.key;
}

function neighbourKey(plot, keyName) {
  const front = plot.data.find((trace) => trace.uid === "front");
  const at = plot.steppedTo ?? plot.data.find((trace) => trace.uid === "chosen")?.x[0];
  const index = {
    ArrowLeft: front.x.findLastIndex((x) => x < at),
    ArrowRight: front.x.findIndex((x) => x > at),
    Home: 0,
    End: front.x.length - 1,
  }[keyName];
  if (!(index >= 0)) return null;
  plot.steppedTo = front.x[index]; // keys can come faster than the server answers
  return front.customdata[index];
}

function listen(plot) {
  const pick = (key) => key && plot.send("picked", { key, at: Date.now() + Math.random() });
  plot.tabIndex = 0;
  plot.addEventListener("blur", () => (plot.steppedTo = null));
  plot.addEventListener("keydown", (event) => {
    if (/^(ArrowLeft|ArrowRight|Home|End)$/.test(event.key)) event.preventDefault();
    pick(neighbourKey(plot, event.key));
  });
  // The point is taken as the button goes down, and redrawing waits until it is up again.
  plot.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !plot._fullLayout || down.target.closest(".modebar")) return;
    const key = down.target.closest(".legend") ? null : nearestKey(plot, down);
    const done = new AbortController();
    const release = (up) => {
      done.abort();
      plot.steppedTo = null;
      const moved = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY);
      if (up.type === "pointerup" && moved < 8) pick(key);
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
  await Plotly.react(plot, data, layout, {
    displaylogo: false,
    showSendToCloud: false,
    showTips: false,
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]],
  });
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
  // Streamlit imports this file before each call, and the first call can be overtaken.
  if (data.made_at < plot.latest?.made_at) return;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = `${data.height}px`;
  Object.assign(plot, { latest: data, send: setStateValue });
  draw(plot);
}
