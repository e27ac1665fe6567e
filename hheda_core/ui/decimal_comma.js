// A number field in English drops a typed comma, which would turn 0,5 into 5.
window.hhedaComma ??= (() => {
  let marked = null; // the field whose point was typed as a comma
  document.addEventListener("beforeinput", (event) => {
    if (event.target.type !== "number" || !event.data?.includes(",")) return;
    if (/\.|,.*,/.test(event.data)) return; // pasted, with commas for thousands
    event.preventDefault();
    marked = event.target;
    document.execCommand("insertText", false, event.data.replace(",", "."));
  }, true);
  // With three digits after it, as in 1,200, it marked thousands after all.
  document.addEventListener("input", ({ target }) => {
    if (target !== marked || !/^[1-9]\d*\.\d{3}$/.test(target.value)) return;
    const whole = target.value.replace(".", "");
    marked = null;
    setTimeout(() => (target.select(), document.execCommand("insertText", false, whole)));
  }, true);
  document.addEventListener("keydown", (event) => event.key === "." && (marked = null), true);
  document.addEventListener("focusout", () => (marked = null), true);
  return true;
})();
