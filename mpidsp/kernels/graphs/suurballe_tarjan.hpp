// Shortest pairs to every sink in O(m log n): Suurballe and Tarjan, Networks 14 (1984).
//
// This is Dijkstra's algorithm on G′, which is never stored. Labelling v cuts it out of T. A
// non-tree edge (a, b) that leaves v, or whose ends the cut separates, offers b the label
// d′(v) + r(a, b). To find those edges, the new pieces of the tree are walked in turns until only
// one is unfinished, so a vertex is walked only when its piece has at least halved.
//
// Vertices are positions in T's preorder. Whether a cut separates an edge is then a comparison
// with a range, and a walk runs through memory in order.
#pragma once

#include "dijkstra.hpp"

class SuurballeTarjan {
 public:
  SuurballeTarjan(const Network &network, const ShortestPathTree &tree)
      : network(network), tree(tree), nodes(network.n), labels(network.n),
        links(2 * size_t(network.m) + 1) {}

  // Also counts, for each vertex, the edges that every path to it must use.
  void solve(const Trees &trees, int32_t *bridges) {
    link_non_tree_edges();
    labels[0] = {0, 0, 0, -1, 0};
    search_from(0);
    // What is left lies behind bridges. Crossing one a second time is the only way on, so this is
    // the search on a graph whose tree edges have copies at a penalty that outweighs every path.
    for (int32_t x = 1; x < tree.reached; ++x)
      if (!nodes[x].labelled) {
        const int32_t parent = nodes[x].parent;
        const int32_t edge = tree.vertices[tree.positions[x].vertex].edge;
        labels[x] = {labels[parent].distance, parent, parent, edge, labels[parent].bridges + 1};
        search_from(x);
      }
    copy_to(trees, bridges);
  }

 private:
  // A non-tree edge as one of its ends sees it.
  struct Link {
    int32_t other;
    uint32_t edge : 31, incoming : 1;  // edge + 1, as SPLIT_ARC is negative
    int64_t reduced_cost;
  };
  struct Node {
    int32_t leave, parent;
    int32_t lowest, highest;  // bounds on the far ends of the links
    uint32_t first, last;     // the links that have not yet made their offer
    bool labelled;
  };
  struct Label {
    int64_t distance;
    int32_t from, tail, edge, bridges;  // q, p and the edge from p
  };
  // Walks a child's subtree, or climbs through the piece above the cut.
  struct Walk {
    int32_t next, end, top, walked;  // walks next .. end in top's subtree, skipping `walked`
    bool above;
  };

  static constexpr int STEPS_PER_TURN = 8;

  const Network &network;
  const ShortestPathTree &tree;
  Buffer<Node> nodes;
  Buffer<Label> labels;
  Buffer<Link> links;
  std::vector<Walk> walks;
  RadixHeap heap;
  int32_t bridges_crossed = 0;

  void link_non_tree_edges() {
    uint32_t count = 0;
    for (int32_t x = 0; x < tree.reached; ++x) {
      prefetch_neighbourhood(x);
      const auto [v, parent, leave] = tree.positions[x];
      const auto &here = tree.vertices[v];
      Node node{leave, parent, x, x, count, count, false};
      const auto add = [&](const Arc &arc, bool incoming, int64_t reduced_cost, bool wanted) {
        const int32_t other = wanted ? tree.position_of[arc.other] : x;
        links[count] = {other, uint32_t(arc.edge + 1) & 0x7FFFFFFF, incoming, reduced_cost};
        count += wanted;
        node.lowest = std::min(node.lowest, other), node.highest = std::max(node.highest, other);
      };
      for (const Arc &arc : network.out[v]) {
        const auto &head = tree.vertices[arc.other];
        const bool in_tree = (head.parent == v) & (head.edge == arc.edge);
        add(arc, false, arc.cost + here.distance - head.distance, !in_tree);
      }
      // An edge between a parent and its child makes its offer when its tail is labelled.
      for (const Arc &arc : network.in[v]) {
        const auto &tail = tree.vertices[arc.other];
        const bool far = (tail.parent != v) & (here.parent != arc.other);
        add(arc, true, arc.cost + tail.distance - here.distance, far & (tail.distance != UNREACHED));
      }
      node.last = count;
      nodes[x] = node;
      labels[x].distance = UNREACHED;
    }
  }

  void prefetch_neighbourhood(int32_t x) const {
    if (x + 16 >= tree.reached) return;
    const int32_t far = tree.positions[x + 16].vertex, near = tree.positions[x + 8].vertex;
    network.out.prefetch_index(far), network.in.prefetch_index(far);
    network.out.prefetch_arcs(near), network.in.prefetch_arcs(near);
  }

  void search_from(int32_t root) {
    bridges_crossed = labels[root].bridges;
    heap.restart(labels[root].distance);
    label(root);
    while (!heap.empty())
      if (const int32_t v = heap.pop().vertex; !nodes[v].labelled) label(v);
  }

  void label(int32_t v) {
    Node &node = nodes[v];
    node.labelled = true;
    for (uint32_t i = node.first; i < node.last; ++i)
      if (!links[i].incoming) offer(v, v, links[i]);

    walks.clear();
    for (int32_t child = v + 1; child < node.leave; child = nodes[child].leave)
      if (!nodes[child].labelled) walks.push_back({child, nodes[child].leave, child, -1, false});
    if (!walks.empty() && !nodes[node.parent].labelled)
      walks.push_back({node.parent, nodes[node.parent].leave, node.parent, v, true});
    for (size_t turn = 0; walks.size() > 1;) {
      if (walks[turn].above ? walk_above(walks[turn], v) : walk_below(walks[turn], v)) {
        ++turn;
      } else {
        walks[turn] = walks.back();
        walks.pop_back();
      }
      if (turn == walks.size()) turn = 0;
    }
  }

  // These two take one turn, and return whether any of the piece is left.
  bool walk_below(Walk &walk, int32_t v) {
    const int32_t low = walk.top, high = walk.end;
    int32_t x = walk.next;
    for (int step = 0; step < STEPS_PER_TURN && x < high; ++step) {
      const Node &node = nodes[x];
      if (!node.labelled && (node.lowest < low || node.highest >= high))
        offer_cut_links(x, v, [&](int32_t other) { return other < low || other >= high; });
      x = node.labelled ? node.leave : x + 1;
    }
    walk.next = x;
    return x < high;
  }

  bool walk_above(Walk &walk, int32_t v) {
    const int32_t high = nodes[v].leave;
    for (int step = 0; step < STEPS_PER_TURN; ++step) {
      const int32_t x = walk.next;
      const Node &node = nodes[x];
      const bool skip = node.labelled || x == walk.walked;
      if (!skip && node.highest >= v && node.lowest < high)
        offer_cut_links(x, v, [&](int32_t other) { return other >= v && other < high; });
      walk.next = skip ? node.leave : x + 1;
      if (walk.next == walk.end) {
        const int32_t parent = nodes[walk.top].parent;
        if (nodes[parent].labelled) return false;
        walk = {parent, nodes[parent].leave, parent, walk.top, true};
      }
    }
    return true;
  }

  // The far end keeps its own copy of a link. If that offers again, it is later and so no better.
  template <class IsCut> void offer_cut_links(int32_t x, int32_t v, IsCut is_cut) {
    Node &node = nodes[x];
    int32_t lowest = x, highest = x;
    uint32_t kept = node.first;
    for (uint32_t i = node.first; i < node.last; ++i) {
      const Link link = links[i];
      if (is_cut(link.other)) {
        offer(v, x, link);
      } else {
        links[kept++] = link;
        lowest = std::min(lowest, link.other), highest = std::max(highest, link.other);
      }
    }
    node.last = kept, node.lowest = lowest, node.highest = highest;
  }

  void offer(int32_t v, int32_t x, const Link &link) {
    const int32_t tail = link.incoming ? link.other : x, head = link.incoming ? x : link.other;
    const int64_t distance = labels[v].distance + link.reduced_cost;
    if (distance < labels[head].distance && !nodes[head].labelled) {
      labels[head] = {distance, v, tail, int32_t(link.edge) - 1, bridges_crossed};
      heap.push(distance, head);
    }
  }

  void copy_to(const Trees &trees, int32_t *bridges) const {
    for (int32_t v = 0; v < network.n; ++v) {
      const auto [distance, parent, edge] = tree.vertices[v];
      trees.distance[v] = distance, trees.parent[v] = parent, trees.edge[v] = edge;
      const bool below_root = parent >= 0;
      const Label &label = labels[below_root ? tree.position_of[v] : 0];
      trees.second_distance[v] = label.distance;
      trees.second_parent[v] = below_root ? tree.positions[label.from].vertex : -1;
      trees.second_tail[v] = below_root ? tree.positions[label.tail].vertex : -1;
      trees.second_edge[v] = label.edge;
      bridges[v] = label.bridges;
    }
  }
};
