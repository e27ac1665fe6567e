// A map is offered at the top of the page, which on a phone is far above the button that asks for it.
window.hhedaOffer ??= (() => {
  document.addEventListener("click", ({ target }) => {
    if (target.closest?.("[class*=st-key-get_map] button")) document.querySelector("[data-testid=stMain]").scrollTo(0, 0);
  }, true);
  return true;
})();
