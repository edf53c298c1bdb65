// Views are functions that return h(...) trees. Text only ever becomes text nodes, so no name can be markup.

const SVG = "http://www.w3.org/2000/svg";
const shown = new WeakMap(); // each node's key, and the tree that it shows
const parsed = {};

// h("button.danger", { onclick }, "Clear"). Children that are null, false or "" are left out.
export function h(selector, ...children) {
  const [tag, classes] = (parsed[selector] ??= parse(selector));
  const first = children[0];
  const props = first?.constructor === Object && !first.tag ? children.shift() : {};
  const more = Array.isArray(props.class) ? props.class.filter(Boolean).join(" ") : props.class;
  return { tag, props, classes: more ? `${classes} ${more}`.trim() : classes, children };
}

function parse(selector) {
  const [tag, ...classes] = selector.split(".");
  return [tag || "div", classes.join(" ")];
}

// Changes as little as it can, so that focus, scrolling and half-typed text survive each update.
export function draw(root, ...children) {
  const landings = [];
  for (let at = document.activeElement; at && at !== document.body; at = at.parentElement) landings.push(at);
  patchChildren(root, children);
  if (landings.length && document.activeElement === document.body) {
    landings.find((element) => element.isConnected && element.matches("[tabindex], button"))?.focus();
  }
}

function patchChildren(parent, children) {
  const wanted = new Map();
  const add = (child, place) => {
    if (Array.isArray(child)) child.forEach((each, index) => add(each, `${place}.${index}`));
    else if (child?.tag) wanted.set(`${child.tag} ${child.props.key ?? place}`, child);
    else if (child || child === 0) wanted.set(`text ${place}`, String(child));
  };
  add(children, "");
  const old = new Map();
  for (const node of [...parent.childNodes]) {
    if (wanted.has(shown.get(node).key)) old.set(shown.get(node).key, node);
    else node.remove();
  }
  let cursor = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = old.get(key) ?? create(parent, child);
    if (node === cursor) cursor = cursor.nextSibling;
    else parent.insertBefore(node, cursor);
    const before = shown.get(node)?.child;
    if (child === before) continue;
    if (child.tag) {
      if (child.classes !== (before?.classes ?? "")) node.setAttribute("class", child.classes);
      patchProps(node, before?.props ?? {}, child.props);
      patchChildren(node, child.children);
    } else node.data = child;
    shown.set(node, { key, child });
  }
}

function create(parent, child) {
  if (!child.tag) return document.createTextNode("");
  const drawn = child.tag === "svg" || parent.namespaceURI === SVG;
  return drawn ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

function patchProps(element, before, after) {
  for (const name of Object.keys({ ...before, ...after })) {
    const value = after[name];
    if (name === "key" || name === "class" || value === before[name]) continue;
    if (name.startsWith("on"))
      element[name] = value ? (event) => void value(event) : null; // false would cancel a key press
    else if (value == null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  }
}
