// Select2 hides a field behind a box of its own, which a screen reader finds without the field's label.

// Django sets the boxes up when jQuery is ready, and this joins the queue behind it.
window.django?.jQuery(() => {
  for (const select of document.querySelectorAll("select.select2-hidden-accessible")) {
    const label = select.labels[0]?.textContent.trim() ?? "";
    for (const part of select.nextElementSibling.querySelectorAll("[role=combobox], [role=textbox], input")) {
      part.removeAttribute("aria-labelledby");
      part.setAttribute("aria-label", label);
    }
  }
});
