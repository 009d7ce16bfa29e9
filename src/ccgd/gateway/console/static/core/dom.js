// Pages describe themselves with `h`, and `render` changes only what differs, so that focus,
// selections and half-typed text outlive each second's update. Text never becomes markup.

const SVG = "http://www.w3.org/2000/svg";
const drawn = new WeakMap();

/**
 * `selector` is a tag and its classes, as in "td.number". Besides attributes and `on...` handlers,
 * `props` may hold `class`, `style` (an object), `key` (another key makes another element) and
 * `created` (called once with the element).
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const hasProps = rest[0]?.constructor === Object && !(rest[0].tag && rest[0].children);
  const props = hasProps ? { ...rest.shift() } : {};
  props.class = [...classes, props.class].filter(Boolean).join(" ") || null;
  // What is left out keeps its place, so that its siblings keep their elements.
  const children = rest.flat(Infinity).map((child) => (child === false ? "" : (child ?? "")));
  return { tag, props, children };
}

export function render(parent, children) {
  children.forEach((wanted, position) => {
    let node = parent.childNodes[position];
    const isNew = !node || !fits(node, wanted);
    if (isNew) {
      const made = create(parent, wanted);
      if (node) node.replaceWith(made);
      else parent.append(made);
      node = made;
    }
    if (wanted.tag) update(node, wanted);
    else if (node.data !== String(wanted)) node.data = wanted;
    if (isNew) wanted.props?.created?.(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

function fits(node, wanted) {
  if (!wanted.tag) return node.nodeType === Node.TEXT_NODE;
  return node.localName === wanted.tag && drawn.get(node).key === wanted.props.key;
}

function create(parent, { tag }) {
  if (!tag) return document.createTextNode("");
  const inSvg = tag === "svg" || parent.namespaceURI === SVG;
  return inSvg ? document.createElementNS(SVG, tag) : document.createElement(tag);
}

function update(node, { props, children }) {
  const before = drawn.get(node) ?? {};
  for (const name of Object.keys({ ...before, ...props })) {
    const value = props[name];
    if (value === before[name] || name === "key" || name === "created") continue;
    if (name.startsWith("on")) node[name] = value;
    else if (name === "style") restyle(node, before.style, value);
    else if (name.startsWith("aria-") && value != null) node.setAttribute(name, value);
    else if (value == null || value === false) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
  drawn.set(node, props);
  render(node, children);
}

function restyle(node, before, style) {
  for (const name of Object.keys({ ...before, ...style })) {
    node.style.setProperty(name, style?.[name] ?? "");
  }
}
