// Repeating rows and conditional fields in the forms that protocols declare.

function valueOf(form, name) {
  const field = form.elements[name];
  if (!field) return "";
  const shown = !field.closest("[hidden]");
  return (shown && field.value) || field.dataset.default || "";
}

function showWhatApplies(form) {
  // Twice, because hiding one field can hide another that stands before it.
  for (let pass = 0; pass < 2; pass++) {
    for (const part of form.querySelectorAll("[data-when]")) {
      const conditions = Object.entries(JSON.parse(part.dataset.when));
      part.hidden = !conditions.every(([name, values]) => values.includes(valueOf(form, name)));
    }
  }
}

function addRow(button) {
  const list = button.closest("[data-rows]");
  const template = list.querySelector(":scope > template");
  const number = Number(list.dataset.rows);
  list.dataset.rows = number + 1;
  template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll(template.dataset.placeholder, number));
  showWhatApplies(button.form);
  template.previousElementSibling.querySelector("input, select, textarea")?.focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-row]")) addRow(target);
  if (target.matches("[data-remove-row]")) {
    const list = target.closest("[data-rows]");
    target.closest(".row").remove();
    list.querySelector(":scope > [data-add-row]").focus();
  }
});
document.addEventListener("change", ({ target }) => target.form && showWhatApplies(target.form));
document.querySelectorAll("form").forEach(showWhatApplies);
