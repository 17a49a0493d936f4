"use strict";

// A file that the server would refuse for its size is refused before any of it is sent.
document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset.mostBytes);
  if (!most) return;
  const size = target.files[0]?.size ?? 0;
  const refusal = target.dataset.tooLarge.replace("{size}", Math.ceil(size / 1e6)).replace("{limit}", most / 1e6);
  target.setCustomValidity(size > most ? refusal : "");
  target.reportValidity();
});

// When a long reading ends, its outcome opens by itself, unless that would lose a correction.
let isCorrecting = false;
document.addEventListener("focusin", ({ target }) => (isCorrecting ||= target.matches(".review :is(input, select)")));
document.addEventListener("htmx:afterSettle", () => {
  if (!isCorrecting && !document.querySelector(".review .errorlist")) document.querySelector("[data-outcome]")?.click();
});
