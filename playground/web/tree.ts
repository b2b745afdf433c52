// A derivation as a tree that folds. A node is drawn only when its parent is first opened.

import { element } from "./dom.ts";
import type { TreeNode } from "./protocol.ts";

/** The tree starts with about so many nodes in view, the shallowest first. */
const OPEN_NODES = 40;

export function drawTree(nodes: TreeNode[]): HTMLElement {
  const tree = element("div", "tree");
  tree.append(draw(nodes, 0, openAtFirst(nodes)));
  return tree;
}

function openAtFirst(nodes: TreeNode[]): Set<number> {
  const open = new Set<number>();
  const inView = [0];
  for (const index of inView) {
    if (inView.length >= OPEN_NODES) {
      break;
    }
    open.add(index);
    inView.push(...(nodes[index]?.children ?? []));
  }
  return open;
}

function draw(nodes: TreeNode[], index: number, open: Set<number>): HTMLElement {
  const { label, kind, children } = nodes[index]!;
  if (children.length === 0) {
    return element("div", kind, label);
  }
  const branch = element("details");
  branch.append(element("summary", kind, label));
  const fill = () => {
    if (branch.open && branch.childElementCount === 1) {
      branch.append(...children.map((child) => draw(nodes, child, open)));
    }
  };
  branch.ontoggle = fill;
  branch.open = open.has(index);
  fill();
  return branch;
}
