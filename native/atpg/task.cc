#include "atpg/task.h"

#include <bit>
#include <unordered_map>

#include "parallel.h"

namespace faultline {
namespace {

constexpr int kStepsToAvoidForbidden = 1000;
constexpr size_t kNodesOfAPart = 20000;

}  // namespace

Task::Task(const Network& network, const Faults& faults, Grader& grader, const Settings& settings, Reporter report)
    : network(network),
      faults(faults),
      grader(grader),
      settings(settings),
      report(std::move(report)),
      deadline(settings.seconds),
      columns(network.inputs.size()),
      breadth(network.isDeep ? 1 : std::max<size_t>(1, (network.size() + kNodesOfAPart / 2) / kNodesOfAPart)),
      random(settings.seed),
      builder(network, faults),
      known(faults.count()),
      provers_(grader.threads()),
      row_(columns),
      conflictLimit_(settings.conflictLimit) {
  avoidsForbidden = !network.forbidden.empty() && prover(0).checkForbidden();
}

Prover& Task::prover(unsigned worker) {
  if (!provers_[worker]) {
    provers_[worker] = std::make_unique<Prover>(network, faults, settings.conflictLimit);
    if (!settings.explains) provers_[worker]->explainNothing();
    if (!avoidsForbidden) provers_[worker]->ignoreForbidden();
  }
  provers_[worker]->limit(conflictLimit_, proofDeadline_);
  return *provers_[worker];
}

void Task::limitProofs(uint64_t conflicts, Deadline until) {
  conflictLimit_ = std::min(conflicts, settings.conflictLimit);
  proofDeadline_ = until;
}

bool Task::shareProofs(uint32_t a, uint32_t b) {
  const uint32_t region = prover(0).regionOf(a);
  return region != kNone && region == prover(0).regionOf(b);
}

void Task::sortByRegion(std::vector<uint32_t>& list) {
  std::unordered_map<uint32_t, size_t> firstOfRegion;
  std::vector<std::pair<size_t, uint32_t>> keyed;
  for (uint32_t fault : list) {
    const uint32_t region = prover(0).regionOf(fault);
    keyed.push_back(
        {region == kNone ? keyed.size() : firstOfRegion.emplace(region, keyed.size()).first->second, fault});
  }
  std::sort(keyed.begin(), keyed.end());
  for (size_t at = 0; at < list.size(); at++) list[at] = keyed[at].second;
}

void Task::prove(std::span<const uint32_t> batch, const Report& progress, const std::function<void(uint32_t)>& onTest) {
  std::vector<Proof> proofs(batch.size(), {Verdict::Aborted, kNone, {}});
  std::vector<size_t> starts;
  for (size_t at = 0; at < batch.size(); at++) {
    if (at == 0 || !shareProofs(batch[at - 1], batch[at])) starts.push_back(at);
  }
  starts.push_back(batch.size());
  parallelFor(starts.size() - 1, grader.threads(), [&](unsigned worker, size_t item) {
    if (worker == 0) report(progress);
    const size_t first = starts[item], count = starts[item + 1] - first;
    if (proofDeadline_.passed()) return;
    if (count == 1) proofs[first] = prover(worker).prove(batch[first]);
    if (count > 1) prover(worker).proveRegion(batch.subspan(first, count), std::span(proofs).subspan(first, count));
  });
  for (size_t item = 0; item < batch.size(); item++) {
    learn(batch[item], std::move(proofs[item]));
    if (known[batch[item]].verdict == Verdict::Testable) onTest(batch[item]);
  }
}

void Task::startWithRandomBits() {
  uint64_t bits = 0;
  for (size_t column = 0; column < columns; column++, bits >>= 1) {
    if (column % 64 == 0) bits = random.next();
    row_[column] = bits & 1;
  }
  builder.start(row_.data());
}

bool Task::startRandomPattern() {
  startWithRandomBits();
  return !avoidsForbidden || builder.avoidForbidden(kStepsToAvoidForbidden);
}

bool Task::startFromLastPattern() {
  builder.start(nullptr);
  return !avoidsForbidden || builder.avoidForbidden(kStepsToAvoidForbidden);
}

void Task::startFromTest(std::span<const Lit> test, bool afresh) {
  if (afresh) {
    startWithRandomBits();
  } else {
    builder.start(nullptr);
  }
  builder.impose(test);
  require(!avoidsForbidden || builder.avoidForbidden(0), "a test of the prover's has bus contention");
}

std::unique_ptr<Stimuli> Task::chanceStimuli(size_t first, size_t count) const {
  // The ease of a fault is measured on even noise. In a deep circuit it is not, and stretches find more.
  const int part = std::bit_width(first / kFirstChances);
  if (network.isDeep ? part % 4 == 2 : part % 2 == 0)
    return std::make_unique<RandomStimuli>(~settings.seed, first / 64, columns, count);
  return std::make_unique<StretchStimuli>(~settings.seed, first / 64, columns, count);
}

void Task::readChanceTest(int32_t pattern, uint8_t* row) const {
  std::vector<Lanes> lanes(columns);
  chanceStimuli(pattern / 64 * 64, 64)->fetch(0, lanes.data());
  unpackLane(lanes, pattern % 64, row);
}

bool Task::recallTest(uint32_t fault, uint8_t* row) const {
  if (known[fault].chanceTest >= 0 && !avoidsForbidden) {
    readChanceTest(known[fault].chanceTest, row);
    return true;
  }
  if (known[fault].screeningTest < 0) return false;
  const std::vector<bool>& test = screeningTests[known[fault].screeningTest];
  std::copy(test.begin(), test.end(), row);
  return true;
}

Proof Task::findTest(uint32_t fault) {
  if (!recallTest(fault, row_.data())) return prover(0).prove(fault);
  Proof proof{Verdict::Testable, kNone, {}};
  for (uint32_t column = 0; column < columns; column++) {
    if (network.inputs[column] != kNone) proof.test.push_back(litOf(column, !row_[column]));
  }
  return proof;
}

void Task::learn(uint32_t fault, Proof proof) {
  known[fault].verdict = proof.verdict;
  known[fault].obstacle = proof.obstacle;
  if (proof.verdict != Verdict::Testable) return;
  Recipe recipe{std::move(proof.test), {}};
  startFromTest(recipe.test, breadth == 1);
  require(builder.explain(fault, recipe.literals), "a test of the prover's fails in simulation");
  known[fault].recipe = recipes.size();
  recipes.push_back(std::move(recipe));
}

}  // namespace faultline
