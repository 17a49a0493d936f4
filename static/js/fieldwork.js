// "Next plot" is a thumb's width from "Save tree", so leaving a form with readings in it asks first.
const visit = document.querySelector("form.visit");
if (visit) {
  let isUnsaved = visit.querySelector("[role=alert]") !== null;
  visit.addEventListener("input", () => (isUnsaved = true));
  visit.addEventListener("submit", () => (isUnsaved = false));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}
