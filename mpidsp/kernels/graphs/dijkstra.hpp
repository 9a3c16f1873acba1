// The shortest path tree T, numbered in preorder so that every subtree is a range.
#pragma once

#include "adjacency.hpp"
#include "radix_heap.hpp"
#include "trees.hpp"

class ShortestPathTree {
 public:
  struct Vertex {
    int64_t distance;
    int32_t parent, edge;
  };
  struct Position {
    int32_t vertex, parent, leave;  // the subtree of position x is x .. leave
  };

  Buffer<Vertex> vertices;
  Buffer<int32_t> position_of;  // for reached vertices
  Buffer<Position> positions;
  int32_t source = -1, reached = 0;

  explicit ShortestPathTree(const Network &network)
      : vertices(network.n), position_of(network.n), positions(network.n), network(network),
        settled(network.n) {}

  void grow(int32_t from) {
    if (from == source) return;
    source = from;
    search();
    number();
  }

  double mean_depth() const {
    double sizes = 0;
    for (int32_t x = 1; x < reached; ++x) sizes += positions[x].leave - x;
    return sizes / network.n;
  }

 private:
  struct Settled {
    int32_t vertex, parent, size, position;  // the parent's place in this list
  };

  const Network &network;
  Buffer<Settled> settled;
  RadixHeap heap;

  void search() {
    std::fill_n(vertices.data(), network.n, Vertex{UNREACHED, -1, -1});
    vertices[source].distance = 0;
    reached = 0;
    heap.restart(0);
    heap.push(0, source);
    while (!heap.empty()) {
      const auto [distance, v] = heap.pop();
      if (distance != vertices[v].distance) continue;
      settled[reached] = {v, v == source ? 0 : position_of[vertices[v].parent], 1, 0};
      position_of[v] = reached++;
      for (const Arc &arc : network.out[v])
        if (distance + arc.cost < vertices[arc.other].distance) {
          vertices[arc.other] = {distance + arc.cost, v, arc.edge};
          heap.push(distance + arc.cost, arc.other);
          network.out.prefetch_arcs(arc.other);
        }
    }
  }

  // A parent is settled before its children, so two sweeps give sizes and then positions.
  void number() {
    for (int32_t i = reached - 1; i > 0; --i) {
      Settled &parent = settled[settled[i].parent];
      settled[i].position = parent.size;  // relative to the parent, until the second sweep
      parent.size += settled[i].size;
    }
    for (int32_t i = 0; i < reached; ++i) {
      Settled &s = settled[i];
      const int32_t parent = settled[s.parent].position;
      s.position += parent;
      position_of[s.vertex] = s.position;
      positions[s.position] = {s.vertex, parent, s.position + s.size};
    }
  }
};
