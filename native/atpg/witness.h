// Simulates one case on the justifier's pattern, and explains a detection by good values that guarantee it.
#pragma once

#include "atpg/justifier.h"
#include "faults.h"

namespace faultline {

class Witness {
 public:
  Witness(const Network& network, const Faults& faults, const LogicNet& net, const Justifier& justifier);

  bool detects(const Case& c);
  // After `detects` said yes: literals under which every pattern detects the case, even in three-valued simulation.
  void explain(const Case& c, std::vector<Lit>& literals);

 private:
  uint8_t good(uint32_t node) const;
  uint8_t faulty(uint32_t node) const { return changed_.has(node) ? faulty_[node] : good(node); }
  // The faulty value on a fan-in edge.
  uint8_t forcedValue(const Override& forced) const;
  uint8_t operand(uint32_t edge) const;
  uint8_t evaluate(uint32_t node) const;
  void markCone(const Case& c, uint32_t last);
  // Queues the operands that decide what a node drives in the faulty circuit.
  void explainGate(uint32_t node);

  const Network& network_;
  const Faults& faults_;
  const LogicNet& net_;
  const Justifier& justifier_;
  std::vector<uint8_t> faulty_;
  Marks changed_, inCone_, explained_;
  EventQueue events_;
  std::vector<uint32_t> stack_;
  uint32_t forcedEdge_ = kNone, output_ = kNone;
  uint8_t forcedEdgeValue_ = 0;
};

}  // namespace faultline
