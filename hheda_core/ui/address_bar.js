// Keeps the address equal to the server's state, and tells the server of Back and Forward.
const isStreamlits = ([name]) => name.startsWith("embed");
const ours = (query) => [...new URLSearchParams(query)].filter((part) => !isStreamlits(part));
const inOrder = (parts) => JSON.stringify(parts.toSorted());

function takeOverHistory() {
  const bar = { path: location.pathname };
  for (const method of ["pushState", "replaceState"]) {
    const original = history[method].bind(history);
    bar[method] = (address) => (original({}, "", address), (bar.path = location.pathname));
    // Streamlit may change the page, and nothing else.
    history[method] = (_state, _title, address) => {
      const { pathname } = new URL(address ?? "", location.href);
      if (pathname !== location.pathname) bar[method](pathname + location.search);
    };
  }
  bar.tell = (arrives) => {
    const query = location.search.slice(1), serial = (bar.asked = Math.random());
    setTimeout(() => bar.send("visited", { tab: bar.tab, query, arrives, serial }));
  };
  window.addEventListener("popstate", (event) => {
    // On one page Streamlit would only clear it and draw it again.
    if (location.pathname === bar.path) event.stopImmediatePropagation();
    bar.path = location.pathname;
    bar.tell(false);
  }, true);
  // After a restart the page looks alive, but the new server knows none of its widgets until it runs.
  const app = document.querySelector("[data-test-connection-state]");
  new MutationObserver(() => {
    if (app.dataset.testConnectionState !== "CONNECTED") return;
    if (bar.asked) bar.tell(false);
    else bar.send("visited", { serial: Math.random() });
  }).observe(app, { attributeFilter: ["data-test-connection-state"] });
  return bar;
}

export default function ({ data, setStateValue }) {
  const bar = (window.hhedaAddress ??= takeOverHistory());
  if (bar.tab === data.tab && data.made_at < bar.madeAt) return;
  Object.assign(bar, { send: setStateValue, madeAt: data.made_at });
  if (bar.tab !== data.tab) {
    // Until this script has first run, a click on a page's link clears the address.
    const onShow = ours(location.search), wasCleared = !bar.tab && !onShow.length;
    Object.assign(bar, { tab: data.tab, step: 0, asked: null });
    // After a restart Streamlit sends the address that it last knew, not the one on show.
    if (!wasCleared && inOrder(ours(data.arrived_with)) !== inOrder(onShow)) bar.tell(true);
  }
  if (bar.asked && bar.asked !== data.answered) return;
  const kept = [...new URLSearchParams(location.search)].filter(isStreamlits);
  const query = String(new URLSearchParams([...Object.entries(data.parts), ...kept]));
  const isStep = data.step > bar.step && !bar.asked;
  Object.assign(bar, { step: data.step, asked: null });
  if (query === location.search.slice(1)) return;
  bar[isStep ? "pushState" : "replaceState"](location.pathname + (query && `?${query}`));
}
