// Sorts, filters and pages a <table data-long> that is whole on the page.
(() => {
  const PAGE_SIZE = 20;
  const FEW_ROWS = 12;
  const language = document.documentElement.lang;
  const collator = new Intl.Collator(language, { numeric: true, sensitivity: "base" });
  const controls = document.getElementById("long-table-controls");
  const decimalMark = controls.dataset.decimalMark;
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

  function numberIn(text) {
    const digits = text.replace("−", "-").match(/-?\d[\d.,\u00a0]*(e[+-]?\d+)?/)?.[0] ?? "";
    const [whole, part = "0"] = digits.split(decimalMark);
    return parseFloat(whole.includes("e") ? whole : `${whole.replace(/[^\d-]/g, "")}.${part}`);
  }

  function keyOf(cell) {
    const text = cell?.dataset.sort ?? cell?.textContent.trim() ?? "";
    if (!cell?.matches(".number")) return { text, number: NaN };
    return { text, number: "sort" in cell.dataset ? Number(text) : numberIn(text) };
  }

  // Numbers come before text, such as a dash for no value.
  function compare(a, b) {
    return isNaN(a.number) - isNaN(b.number) || a.number - b.number || collator.compare(a.text, b.text);
  }

  function enhance(table) {
    const body = table.tBodies[0];
    const frame = table.closest(".scroll") ?? table;
    const [filter, pager] = controls.content.cloneNode(true).children;
    const [previous, count, next] = pager.children;
    const rows = [...body.rows];
    const words = new Map(rows.map((row) => [row, plain([...row.cells].map((cell) => cell.textContent).join(" "))]));
    let ordered = rows;
    let start = 0;

    function draw() {
      const wanted = plain(filter.value).split(/\s+/);
      const matching = ordered.filter((row) => wanted.every((word) => words.get(row).includes(word)));
      const shown = new Set(matching.slice(start, start + PAGE_SIZE));
      for (const row of rows) row.classList.toggle("off-page", !shown.has(row));
      const figures = { first: start + 1, last: start + shown.size, rows: matching.length };
      count.textContent = shown.size ? count.dataset.some.replace(/\{(\w+)\}/g, (_, name) => figures[name]) : count.dataset.none;
      previous.hidden = next.hidden = matching.length <= PAGE_SIZE;
      previous.disabled = start === 0;
      next.disabled = start + PAGE_SIZE >= matching.length;
    }

    // Up, then down, then as the page gave them: the order of a trace has a meaning.
    function sortBy(heading) {
      const order = { ascending: "descending", descending: "none" }[heading.ariaSort] ?? "ascending";
      for (const other of heading.parentElement.cells) other.ariaSort = other === heading ? order : null;
      const sign = { ascending: 1, descending: -1, none: 0 }[order];
      const keys = new Map(rows.map((row) => [row, keyOf(row.cells[heading.cellIndex])]));
      ordered = [...rows].sort((a, b) => sign * compare(keys.get(a), keys.get(b)));
      body.append(...ordered);
      turnTo(0);
    }

    function turnTo(row) {
      start = row;
      draw();
    }

    for (const heading of table.tHead.rows[0].cells) {
      if (!heading.textContent.trim() || heading.querySelector(".visually-hidden")) continue;
      const button = Object.assign(document.createElement("button"), { type: "button", className: "sorts" });
      button.append(...heading.childNodes);
      button.addEventListener("click", () => sortBy(heading));
      heading.append(button);
    }
    filter.addEventListener("input", () => turnTo(0));
    filter.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
    previous.addEventListener("click", () => turnTo(start - PAGE_SIZE));
    next.addEventListener("click", () => turnTo(start + PAGE_SIZE));
    frame.before(filter);
    frame.after(pager);
    draw();
  }

  function enhanceAll() {
    for (const table of document.querySelectorAll("table[data-long]")) {
      delete table.dataset.long;
      if (table.tHead && table.tBodies[0]?.rows.length > FEW_ROWS) enhance(table);
    }
  }

  enhanceAll();
  document.addEventListener("htmx:afterSettle", enhanceAll);
})();
