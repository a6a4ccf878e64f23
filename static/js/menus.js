// An open menu closes on Escape, on a choice, and on a click elsewhere.

const openMenus = () => document.querySelectorAll("details.menu[open]");

document.addEventListener("click", ({ target }) => {
  for (const menu of openMenus()) {
    if (!menu.contains(target) || target.closest("a")) menu.open = false;
  }
});

document.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  for (const menu of openMenus()) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A menu hangs from its button's right edge, unless that would push it off the screen.
document.addEventListener("toggle", ({ target }) => {
  if (!target.matches("details.menu[open]")) return;
  const items = target.querySelector(".menu-items");
  items.style.translate = "";
  items.style.translate = `${Math.max(0, 8 - items.getBoundingClientRect().left)}px`;
}, true);
