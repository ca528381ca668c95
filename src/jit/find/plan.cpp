#include "jit/find/plan.hpp"

#include <algorithm>

namespace hot8::jit {
namespace {

void appendNodePostorder(const Plan& plan, int index, std::vector<bool>& seen, std::vector<int>& order) {
  seen[index] = true;
  for (const Edge& edge : plan.nodes[index].edges) {
    if (edge.node != Edge::kLeaves && !seen[edge.node]) appendNodePostorder(plan, edge.node, seen, order);
  }
  order.push_back(index);
}

}  // namespace

std::string_view describe(Terminal terminal) {
  switch (terminal) {
    case Terminal::EndOfBlock: return "end of block";
    case Terminal::Unseen: return "not seen to run";
    case Terminal::Interpreted: return "left to the interpreter";
    case Terminal::TooLarge: return "region is full";
    case Terminal::NotInlined: return "call not inlined";
    case Terminal::OtherRegion: return "another region starts there";
    case Terminal::OtherUnit: return "not in this unit";
    default: return "computed address";
  }
}

std::vector<uint16_t> Plan::returnAddresses(const ProgramPoint& place) const {
  std::vector<uint16_t> addresses(depth(place));
  for (unsigned call = place.call; call != 0; call = calls[call].outer) {
    addresses[calls[call].depth - 1] = calls[call].returnAddress;
  }
  return addresses;
}

std::vector<unsigned> Plan::predecessorCounts() const {
  std::vector<unsigned> counts(nodes.size());
  for (const Node& node : nodes) {
    for (const Edge& edge : node.edges) {
      if (edge.node != Edge::kLeaves) ++counts[edge.node];
    }
  }
  return counts;
}

bool Plan::hasLoop() const {
  for (int index = 0; index < std::ssize(nodes); ++index) {
    for (const Edge& edge : nodes[index].edges) {
      if (edge.node != Edge::kLeaves && edge.node <= index) return true;
    }
  }
  return false;
}

bool Plan::endsFrame(const Node& node) const {
  return node.instruction.op == Op::Draw && config.quirks.vblank &&
         !(config.legacyDisplay() && node.at.mode.hires());
}

void orderNodes(Plan& plan) {
  std::vector<bool> seen(plan.nodes.size());
  std::vector<int> order;
  appendNodePostorder(plan, 0, seen, order);
  std::reverse(order.begin(), order.end());

  std::vector<int> newIndex(plan.nodes.size());
  std::vector<Node> sorted;
  sorted.reserve(order.size());
  for (int index : order) {
    newIndex[index] = static_cast<int>(sorted.size());
    sorted.push_back(std::move(plan.nodes[index]));
  }
  for (Node& node : sorted) {
    for (Edge& edge : node.edges) {
      if (edge.node != Edge::kLeaves) edge.node = newIndex[edge.node];
    }
  }
  plan.nodes = std::move(sorted);
}

}  // namespace hot8::jit
