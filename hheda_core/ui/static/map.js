// Turns the features of views/route_map.py into Leaflet layers. Runs inside the map's frame.
window.hheda = {
  mark(feature, at) {
    const { kind, colour, radius, bearing, number } = feature.properties;
    const icon = (name, size, html, more) =>
      L.marker(at, {
        icon: L.divIcon({ className: `mark ${name}`, iconSize: [size, size], html }),
        keyboard: false,
        ...more,
      });
    if (kind === "depot") return icon("depot", 18, "D", { zIndexOffset: 2000 });
    if (kind === "arrow") {
      const html = `<i style="border-bottom-color:${colour};transform:rotate(${bearing}deg)"></i>`;
      return icon("arrow", 10, html, { interactive: false, zIndexOffset: -1000 });
    }
    if (kind === "missed") {
      const size = number ? 20 : Math.round(3.2 * radius);
      const html = `<b style="border-color:${colour};font-size:${size - 4}px" ${number ? `data-number="${number}"` : ""}>✕</b>`;
      return icon("missed", size, html);
    }
    if (number) return icon("stop numbered", 18, `<b style="background:${colour}">${number}</b>`);
    const look = { radius, color: "#fff", weight: 1, fillColor: colour, fillOpacity: 1 };
    return L.circleMarker(at, { ...look, className: "stop" });
  },

  describe(feature, layer) {
    const { tip, style } = feature.properties;
    if (style) L.setOptions(layer, style);
    if (tip) layer.bindTooltip(tip, { sticky: true });
  },
};

// The frame is not told when the page's theme changes, so it looks.
function followTheme() {
  const page = window.frameElement && getComputedStyle(window.frameElement).color;
  const brightText = page && Number(page.match(/\d+/)[0]) > 128;
  document.documentElement.classList.toggle("dark", Boolean(brightText));
}
followTheme();
setInterval(followTheme, 700);
