// Stands before each script that draws with Plotly.

// Streamlit's own script lies in static/js/ below it, with or without a proxy's prefix.
const appRoot = () => new URL("../../", document.querySelector('script[src*="static/js/"]').src);

function loadPlotly(url) {
  window.hhedaPlotly ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: new URL(url, appRoot()) });
    script.onerror = () => ((window.hhedaPlotly = null), resolve(null)); // the next draw tries again
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.hhedaPlotly;
}
