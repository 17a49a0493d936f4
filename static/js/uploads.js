// A file that the server would refuse for its size is refused before any of it is sent.
"use strict";

document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset.mostBytes);
  if (!most) return;
  const size = target.files[0]?.size ?? 0;
  target.setCustomValidity(size > most ? `The file has ${Math.ceil(size / 1e6)} MB, and the limit is ${most / 1e6} MB.` : "");
  target.reportValidity();
});
