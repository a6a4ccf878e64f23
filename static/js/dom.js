// Small helpers for building pages from data. Strings always go in as text, never as markup.

/** element("a", {href: "/"}, "text", child) */
export function element(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svgElement(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** The value that Django's json_script filter put in the page. */
export function pageData(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

/** Fills the {names} of a translated sentence. */
export function interpolate(sentence, values) {
  return sentence.replace(/\{(\w+)\}/g, (_, name) => values[name]);
}
