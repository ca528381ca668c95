#include "jit/recompiler.hpp"

#include "interp/interpreter.hpp"

namespace hot8::jit {

class Dispatcher : public interp::Interpreter {
 public:
  using Interpreter::execute;
  std::string unavailable = "there is no back end for this host";
  std::deque<Event> events;
};

Recompiler::Recompiler(const Options& /*options*/) : dispatcher_(std::make_unique<Dispatcher>()) {}
Recompiler::~Recompiler() = default;
void Recompiler::revalidate(const Machine& /*machine*/) {}
void Recompiler::setTraps(const Traps& traps) { dispatcher_->setTraps(traps); }
const Statistics& Recompiler::statistics() const { return dispatcher_->statistics(); }
const std::string& Recompiler::unavailable() const { return dispatcher_->unavailable; }
std::vector<UnitInfo> Recompiler::units() const { return {}; }
const std::deque<Event>& Recompiler::events() const { return dispatcher_->events; }
ByteInfo Recompiler::byteInfo(unsigned /*address*/) const { return {}; }
Listing Recompiler::listing(const Machine&, unsigned, Architecture) const { return {}; }
bool Recompiler::execute(Machine& machine, uint64_t budget, const Limits& limits) {
  return dispatcher_->execute(machine, budget, limits);
}
Architecture hostArchitecture() { return Architecture::X64; }
HostFeatures hostFeatures() { return HostFeatures::Baseline; }
std::vector<uint32_t> measureHeat(const Machine& machine, uint64_t, uint64_t) {
  return std::vector<uint32_t>(machine.config.memorySize());
}

}  // namespace hot8::jit
