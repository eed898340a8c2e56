// The form's fields, to and from the text of a link. That text only ever becomes a field's value.

export const form = document.querySelector("form");
const boxes = [...form.querySelectorAll("[name=methods]")];
const fields = [...form.querySelectorAll("[name]:not([name=methods])")];
const ticked = () => boxes.filter((box) => box.checked).map((box) => box.value);

// As in the Python that reads it, + is a plus sign.
const encode = (text) => encodeURIComponent(text).replace(/%(2B|2C|2F|3B)/g, decodeURIComponent)
  .replace(/[()*]/g, (sign) => "%" + sign.charCodeAt(0).toString(16).toUpperCase());

export function readForm() {
  return [...fields.map((field) => [field.name, field.value.trim()]), ["methods", ticked().join()]]
    .filter(([, text]) => text).map(([name, text]) => `${name}=${encode(text)}`).join("&");
}

export function fillForm(link) {
  const given = new URLSearchParams(link.replaceAll("+", "%2B"));
  for (const field of fields) field.value = given.get(field.name) ?? "";
  if (form.goal.selectedIndex < 0) form.goal.value = "";
  const names = (given.get("methods") ?? "").split(/[\s,]+/);
  for (const box of boxes) box.checked = names.includes(box.value);
  summarise();
}

// Whatever is folded away still changes the answer, so its heading tells what it holds.
export function summarise() {
  const more = form.querySelector("#more");
  const filled = fields.filter((field) => more.contains(field) && field.value.trim());
  const words = filled.map((field) => `${field.name} ${field.value.slice(0, 60)}`);
  more.querySelector("span").textContent = words.join(" · ") || "constraints, region, options";
  form.querySelector("#methods span").textContent = ticked().join(", ") || "none";
}

form.addEventListener("input", summarise);
