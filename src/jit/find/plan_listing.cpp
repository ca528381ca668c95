#include "jit/find/plan_listing.hpp"

#include <fmt/format.h>

namespace hot8::jit {
namespace {

/// For each node, the block that it belongs to.
std::vector<unsigned> numberBlocks(const Plan& plan) {
  const std::vector<unsigned> arrivals = plan.predecessorCounts();
  std::vector<unsigned> blockOf{0};
  for (int index = 1; index < std::ssize(plan.nodes); ++index) {
    const Node& before = plan.nodes[index - 1];
    const bool continues = arrivals[index] == 1 && before.edges.size() == 1 &&
                           before.edges[0].node == index && before.at.call == plan.nodes[index].at.call;
    blockOf.push_back(blockOf.back() + (continues ? 0 : 1));
  }
  return blockOf;
}

}  // namespace

std::vector<BlockListing> listBlocks(const Plan& plan) {
  const std::vector<unsigned> blockOf = numberBlocks(plan);
  std::vector<BlockListing> blocks(blockOf.back() + 1);
  for (size_t index = 0; index < plan.nodes.size(); ++index) {
    const Node& node = plan.nodes[index];
    BlockListing& block = blocks[blockOf[index]];
    const std::string text = toText(node.instruction, node.bytes[2] << 8 | node.bytes[3]);
    block.guest.push_back({text + (node.isPatched(0) || node.isPatched(1) ? "  # patched" : ""), node.at.pc});
    if (index + 1 < plan.nodes.size() && blockOf[index + 1] == blockOf[index]) continue;

    for (uint16_t address : plan.returnAddresses(node.at)) block.callers.push_back(address);
    block.frequency = node.weight / plan.nodes.front().weight;
    for (const Edge& edge : node.edges) {
      if (edge.node != Edge::kLeaves) {
        block.successors.push_back(blockOf[edge.node]);
      } else {
        const std::string where = edge.computed ? "elsewhere" : fmt::format("0x{:03X}", edge.to.pc);
        block.exits.push_back(fmt::format("{}: {}", where, describe(edge.terminal)));
      }
    }
  }
  return blocks;
}

}  // namespace hot8::jit
