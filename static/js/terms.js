// Explains the first use of each glossary term on a page, on hover, focus or tap.
(() => {
  const LEFT_ALONE = "a, button, summary, select, textarea, code, svg, h1, nav, dfn, .prose, .badge, .leaflet-container, [translate=no]";
  const address = document.currentScript.dataset.terms;
  const tip = Object.assign(document.createElement("div"), { id: "term-meaning", role: "tooltip", hidden: true });
  let shown = null;

  function patternOf({ spellings }) {
    const escaped = spellings.map((word) => word.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
    escaped.sort((a, b) => b.length - a.length);
    return new RegExp(`(?<![\\p{L}\\p{N}_-])(?:${escaped.join("|")})(?![\\p{L}\\p{N}_-])`, "iu");
  }

  // In a flex or grid box, each piece of a split text would become an item of its own.
  function canBeSplit({ parentElement: parent }) {
    return !parent.closest(LEFT_ALONE) && parent.offsetParent && !/flex|grid/.test(getComputedStyle(parent).display);
  }

  function explain(term, main) {
    const texts = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
    for (let text; (text = texts.nextNode()); ) {
      const found = term.pattern.exec(text.data);
      if (!found || !canBeSplit(text)) continue;
      const word = text.splitText(found.index);
      word.splitText(found[0].length);
      term.element = Object.assign(document.createElement("dfn"), { tabIndex: 0 });
      term.element.dataset.meaning = term.meaning;
      word.replaceWith(term.element);
      term.element.append(word);
      return;
    }
  }

  function show(word) {
    hide();
    shown = word;
    tip.textContent = word.dataset.meaning;
    tip.hidden = false;
    word.setAttribute("aria-describedby", tip.id);
    const { left, bottom } = word.getBoundingClientRect();
    tip.style.left = `${Math.max(8, Math.min(left, document.documentElement.clientWidth - tip.offsetWidth - 8))}px`;
    tip.style.top = `${bottom + scrollY}px`;
  }

  function hide() {
    shown?.removeAttribute("aria-describedby");
    tip.hidden = true;
  }

  function follow(event) {
    if (event.target.matches?.("dfn")) {
      show(event.target);
      // Inside a label, a tap would otherwise move on to the field.
      if (event.type === "click") event.preventDefault();
    } else if (event.target !== tip && (event.type !== "mouseover" || document.activeElement !== shown)) hide();
  }

  async function start() {
    const main = document.querySelector("main");
    const terms = (await (await fetch(address)).json()).terms.map((term) => ({ ...term, pattern: patternOf(term) }));
    // Longer terms first, so that "carbon stock" is not taken for "stock".
    terms.sort((a, b) => b.spellings[0].length - a.spellings[0].length);
    const explainAll = () => terms.filter((term) => !term.element?.isConnected).forEach((term) => explain(term, main));
    main.append(tip);
    explainAll();
    document.addEventListener("htmx:afterSettle", explainAll);
    for (const type of ["mouseover", "focusin", "click"]) document.addEventListener(type, follow);
    document.addEventListener("keydown", ({ key }) => key === "Escape" && hide());
  }

  // Leaving the page cuts the request short, and the page is whole without it.
  start().catch(() => {});
})();
