// A table that is too wide or too cramped for a phone becomes a list of records. One in a <div data-grid> scrolls, by keyboard too.
(() => {
  const NARROW = 600;
  const widths = new WeakMap();
  const overflows = (frame) => frame.scrollWidth > frame.clientWidth;

  function label(table) {
    const headings = [...table.tHead.rows[0].cells].map((cell) => (cell.querySelector(".visually-hidden") ? "" : cell.textContent.trim()));
    for (const cell of table.querySelectorAll("tbody tr > *")) {
      if (headings[cell.cellIndex]) cell.dataset.label = headings[cell.cellIndex];
    }
  }

  function fit(frame) {
    if (widths.get(frame) === frame.clientWidth) return;
    widths.set(frame, frame.clientWidth);
    const table = frame.querySelector("table");
    table?.classList.remove("stacked");
    if (table?.tHead && frame.clientWidth < NARROW && !("grid" in frame.dataset)) {
      const [isTooWide, height] = [overflows(frame), table.offsetHeight];
      label(table);
      table.classList.add("stacked");
      // Columns that fit only at a word a line make a table taller than its records.
      table.classList.toggle("stacked", isTooWide || table.offsetHeight < height);
    }
    frame.tabIndex = overflows(frame) ? 0 : -1;
  }

  // An observer may not change the size that it watches, so the work waits for the next frame.
  const resizing = new ResizeObserver((changes) => requestAnimationFrame(() => changes.forEach(({ target }) => fit(target))));

  function fitAll() {
    for (const frame of document.querySelectorAll(".scroll")) {
      fit(frame);
      resizing.observe(frame);
    }
  }

  fitAll();
  document.addEventListener("htmx:afterSettle", fitAll);
})();
