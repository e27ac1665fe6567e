// A part of the lesson: pictures that fill the screen, and a player that needs no server.
const HEIGHTS = [400, 900]; // pixels: the least that is legible, and the most that is of use
const BELOW = 12; // pixels left free under the board

function add(parent, tag, className, more = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, ...more }));
}

function create(parent) {
  const root = add(parent, "div", "hheda-board"), top = add(root, "div", "board-top");
  const player = add(top, "div", "board-player");
  const board = (root.board = {
    root, player, at: 0,
    button: add(player, "button", "", { type: "button", textContent: "Play" }),
    slider: add(player, "input", "", { type: "range", min: 0, ariaLabel: "Step" }),
    step: add(player, "span", "board-step"),
    caption: add(add(top, "p", "board-caption"), "span", ""),
    halves: add(root, "div", "board-halves"),
    keys: add(root, "div", "board-keys"),
  });
  // The second half of a double click would undo the first.
  board.button.onclick = (click) => click.detail > 1 || play(board, !board.playing);
  board.slider.oninput = () => (play(board, false), goTo(board, board.slider.valueAsNumber));
  const main = root.closest('[data-testid="stMain"]');
  const watcher = new ResizeObserver(() => {
    if (root.isConnected) return fit(board, main);
    watcher.disconnect(), play(board, false), purge(board);
  });
  for (const watched of [main, root.closest('[data-testid="stMainBlockContainer"]'), board.halves]) {
    watcher.observe(watched);
  }
  return board;
}

function fit(board, main) {
  const room = innerHeight - board.root.getBoundingClientRect().top - main.scrollTop - BELOW;
  const height = Math.floor(Math.min(Math.max(room, HEIGHTS[0]), HEIGHTS[1]));
  // Later, or the observer would be told of its own change.
  requestAnimationFrame(() => (board.root.style.setProperty("--height", `${height}px`), draw(board)));
}

function purge(board) {
  for (const { plot } of board.panels ?? []) window.Plotly?.purge(plot);
}

function layOut(board) {
  const { panels, headings, columns, keys, captions } = board.content;
  const shape = JSON.stringify([headings.length, panels.map((panel) => [panel.name, panel.width])]);
  if (shape !== board.shape) {
    purge(board);
    board.halves.replaceChildren();
    const halves = (headings.length ? headings : [""]).map(() => add(board.halves, "div", "board-half"));
    board.headings = headings.map((_, index) => add(halves[index], "div", "board-heading"));
    const grids = halves.map((half) => add(half, "div", "board-grid"));
    board.panels = panels.map(({ name, width }, index) => {
      const grid = grids[Math.floor((index * grids.length) / panels.length)];
      grid.style.setProperty("--columns", columns);
      const panel = add(grid, "div", "board-panel"), title = add(panel, "div", "board-title");
      panel.dataset.name = name;
      panel.style.setProperty("--width", width);
      return { title, plot: add(add(panel, "div", "board-room"), "div", "hheda-chart", { role: "img" }) };
    });
    board.shape = shape;
  }
  headings.forEach((heading, index) => (board.headings[index].textContent = heading));
  board.keys.replaceChildren();
  for (const { sign, colours, meaning } of keys) {
    const key = add(board.keys, "span", "");
    if (sign === "scale") add(key, "i", "board-scale").style.background = `linear-gradient(90deg, ${colours})`;
    else for (const colour of colours) add(key, "i", "", { textContent: sign }).style.color = colour;
    key.append(` ${meaning}`);
  }
  // The longest takes its room unseen, so that the pictures keep their place from step to step.
  board.caption.parentElement.dataset.longest = captions.reduce((a, b) => (b.length > a.length ? b : a));
  board.player.hidden = captions.length < 2;
  board.slider.max = captions.length - 1;
}

function goTo(board, at) {
  const { captions, steps } = board.content;
  board.slider.value = board.at = Math.min(at, captions.length - 1);
  board.step.textContent = board.slider.ariaValueText = steps[board.at] ?? "";
  board.caption.textContent = captions[board.at];
  return draw(board);
}

// One drawing at a time, and always of the newest step.
function draw(board) {
  return (board.drawing = Promise.resolve(board.drawing).catch(() => {}).then(async () => {
    const Plotly = await loadPlotly(board.library);
    if (!Plotly || !board.root.isConnected) return;
    const { content, panels, at } = board, family = getComputedStyle(board.root).fontFamily;
    const pictures = content.panels.map((panel) => panel.pictures[at]);
    panels.forEach(({ title, plot }, index) => (title.textContent = plot.ariaLabel = pictures[index].title));
    const sizes = panels.map(({ plot }) => [plot.parentElement.clientWidth, plot.parentElement.clientHeight]);
    await Promise.all(panels.map(({ plot }, index) => {
      const picture = pictures[index], [width, height] = sizes[index];
      if (plot.picture === picture && plot.size === `${sizes[index]}`) return;
      Object.assign(plot, { picture, size: `${sizes[index]}` });
      const { traces, layout } = structuredClone(picture); // Plotly writes into what it gets
      Object.assign(layout, { width, height, template: content.template, font: { family } });
      return Plotly.react(plot, traces, layout, { displayModeBar: false, showTips: false });
    }));
  }));
}

async function play(board, playing) {
  const turn = (board.playing = playing && {}), last = () => board.content.captions.length - 1;
  board.button.textContent = playing ? "Pause" : "Play";
  let next = board.at < last() ? board.at + 1 : 0;
  while (turn && board.playing === turn) {
    const shown = new Promise((done) => setTimeout(done, 1000 * board.content.step_seconds));
    await goTo(board, next);
    if (board.at < last()) await shown;
    else if (board.playing === turn) play(board, false);
    next = board.at + 1;
  }
}

export default function ({ parentElement, data }) {
  const board = parentElement.querySelector(".hheda-board")?.board ?? create(parentElement);
  if (data.made_at < board.madeAt) return;
  Object.assign(board, { madeAt: data.made_at, library: data.library });
  if (data.digest === board.digest) return;
  Object.assign(board, { digest: data.digest, content: JSON.parse(data.content) });
  if (data.name !== board.name) play(board, false), (board.at = 0);
  board.root.dataset.name = board.name = data.name;
  layOut(board);
  goTo(board, board.at);
}
