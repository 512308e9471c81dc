#include <algorithm>
#include <iostream>
#include <optional>
#include <thread>
#include <utility>

#include "common/base/duration.h"
#include "common/base/program.h"
#include "common/base/signals.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "common/grid/local_grid.h"
#include "common/search/encoding/circuit_codec.h"
#include "common/search/problem/warm_start.h"
#include "common/sim/vector_target.h"
#include "server/cli/commands.h"
#include "server/cli/front_files.h"
#include "server/cli/report.h"
#include "server/cli/sources.h"

namespace tscgrid {
namespace {

constexpr absl::Duration kDefaultTime = absl::Seconds(60);
constexpr absl::Duration kCheckpointGap = absl::Minutes(1);

// Follows a local grid and proves what it finds.
class Synthesis {
 public:
  Synthesis(const WarmStart& warm, const Arguments& arguments, absl::Time start)
      : problem_(warm.problem),
        arguments_(arguments),
        start_(start),
        grid_(problem_, arguments.threads,
              warm.record ? std::optional(warm.record->genotype) : std::nullopt,
              SteadyNow() - start) {
    if (!warm.record) return;
    attempted_ = warm.record->score();
    Keep(*warm.record);
  }

  absl::Status Run() {
    Follow();
    grid_.Stop();
    findings_ = grid_.findings();
    ProveBest(arguments_.threads);
    if (stop_reason_.empty())
      stop_reason_ =
          RuleMet().value_or(problem_->cost_model().is_area() ? "stop-at-area" : "stop-at-gates");
    if (!record_) {
      Print(std::nullopt);
      return NoCircuit("no TSC circuit was found; nothing was written" + Advice());
    }
    RETURN_IF_ERROR(Write(arguments_.deliverables));
    Report report = ReportOn(*record_);
    if (!arguments_.front.empty()) RETURN_IF_ERROR(WriteFront(*record_, report));
    Print(report);
    return absl::OkStatus();
  }

 private:
  absl::Status Write(const Deliverables& files) const {
    return files.Write(problem_->prover(), record_->netlist, record_->verdict);
  }

  std::string Advice() const {
    const Rules& rules = problem_->settings().rules;
    if (findings_.nearest && !BrokenLimits(*findings_.nearest, rules).empty())
      return DescribeNearest(*findings_.nearest);
    if (problem_->clocked() != nullptr && !rules.accepts_untested)
      return absl::StrCat(
          ". Most likely some fault has no test sequence from reset; --accept fault-secure keeps a "
          "circuit that is proved fault-secure, and lists such faults",
          rules.HasLimits() ? ". The limits may also be too tight" : "");
    if (rules.max_depth) return ". There may be none within --max-depth";
    if (!problem_->specification().occurring || rules.free_elsewhere) return "";
    return ". The listed words may be too few to test the whole function; if the outputs do not "
           "matter on other words, use --free-elsewhere";
  }

  std::optional<Cost> ProvedCost() const {
    return record_ ? std::optional(record_->cost) : std::nullopt;
  }

  std::optional<std::string> RuleMet() const {
    return problem_->settings().RuleMet(SteadyNow() - start_, findings_.evaluations, ProvedCost(),
                                        SteadyNow() - improved_at_);
  }

  void Follow() {
    const absl::Time deadline =
        start_ + problem_->settings().time.value_or(absl::InfiniteDuration());
    absl::Time next_proof = start_;
    absl::Time next_checkpoint = start_ + kCheckpointGap;
    ProgressLine progress;
    while (!findings_.finished && SteadyNow() < deadline) {
      if (signals_.Wait(std::min(absl::Milliseconds(20), deadline - SteadyNow()))) {
        stop_reason_ = "interrupted";
        return;
      }
      const std::optional<Score> before = std::exchange(findings_, grid_.findings()).score;
      if (Beats(findings_.score, before)) improved_at_ = SteadyNow();
      if (RuleMet() == kStallRule) {
        stop_reason_ = kStallRule;
        return;
      }
      // Proofs take at most a tenth of a processor from the search.
      if (const absl::Time now = SteadyNow(); now >= next_proof) {
        ProveBest(1);
        next_proof = now + 10 * (SteadyNow() - now);
      }
      // A long search that is killed outright keeps what it had. A failure shows at the end.
      if (record_ && unwritten_ && SteadyNow() >= next_checkpoint && SteadyNow() < deadline) {
        unwritten_ = !Write(arguments_.deliverables.Quick()).ok();
        next_checkpoint = SteadyNow() + kCheckpointGap;
      }
      progress.Show(
          SteadyNow() - start_, findings_.evaluations,
          record_ ? DescribeSize(record_->verdict.gates, record_->verdict.cells,
                                 record_->verdict.flip_flops,
                                 static_cast<int>(record_->verdict.FaultsWithoutTests().size()))
                  : "");
    }
  }

  void Keep(Record record) {
    history_.push_back({{"seconds", absl::ToDoubleSeconds(SteadyNow() - start_)},
                        {"gates", record.verdict.gates},
                        {"depth", record.verdict.depth}});
    if (record.verdict.is_clocked)
      history_.back().update({{"flip_flops", record.verdict.flip_flops},
                              {"untested", record.verdict.FaultsWithoutTests().size()}});
    if (record.verdict.cells) AddFigures(*record.verdict.cells, history_.back());
    record_ = std::move(record);
    unwritten_ = true;
  }

  void ProveBest(int threads) {
    if (!Beats(findings_.score, attempted_)) return;
    attempted_ = findings_.score;
    if (std::optional<Record> record = Prove(findings_.genotype, threads)) Keep(*std::move(record));
  }

  std::optional<Record> Prove(const Genotype& genotype, int threads) const {
    absl::StatusOr<Record> record = ProveRecord(*problem_, genotype, {.threads = threads});
    if (record.ok()) return *std::move(record);
    std::cerr << "\nwarning: a circuit from the search was discarded"
              << (absl::IsResourceExhausted(record.status()) ? ": "
                                                             : ", which is a bug in tscgrid: ")
              << record.status().message() << "\n";
    return std::nullopt;
  }

  absl::Status WriteFront(const Record& best, Report& report) const {
    Front<Record> proved;
    proved.Add(best.trade_off(), best);
    const Front<Genotype> found = grid_.front();
    for (const auto& [place, genotype] : found.points()) {
      if (!proved.Wants(place)) continue;
      if (const std::optional<Record> record = Prove(genotype, arguments_.threads))
        proved.Add(record->trade_off(), *record);
    }
    for (const auto& [place, record] : proved.points()) {
      ASSIGN_OR_RETURN(report.front.emplace_back(),
                       WriteTradeOff(arguments_.front, arguments_.deliverables, problem_->prover(),
                                     record.netlist, record.verdict));
    }
    return WriteFrontPlot(arguments_.front, report);
  }

  Report ReportOn(const Record& record) const {
    const PlainSize first = FirstPlainSize(*problem_);
    const PlainSize found = ProvePlain(*problem_, EncodePlain(findings_.plain)).value_or(first);
    const PlainSize plain = Smaller(Smaller(first, found), record.function);
    return {.gates = record.verdict.gates,
            .depth = record.verdict.depth,
            .faults = record.verdict.faults,
            .plain_gates = plain.gates,
            .compared_outputs = problem_->ComparedOutputs(),
            .free_words = problem_->prover().AppliedFreeWords(),
            .caveats = problem_->prover().Caveats(),
            .files = arguments_.deliverables.For(problem_->specification()).Paths(),
            .cells = record.verdict.cells,
            .baseline = plain.cells,
            .clocked = record.verdict.is_clocked
                           ? std::optional(ClockedReportOn(record.verdict, record.netlist,
                                                           problem_->specification()))
                           : std::nullopt};
  }

  void Print(const std::optional<Report>& report) const {
    const Settings& settings = problem_->settings();
    const absl::Duration elapsed = SteadyNow() - start_;
    Json json = {{"tsc", false}};
    Table table;
    if (report) {
      report->AddTo(json);
      report->AddTo(table);
    } else if (findings_.nearest) {
      AddFigures(*findings_.nearest, json["nearest"]);
    }
    json.update({{"strategy", NameOf(settings.strategy)},
                 {"seed", settings.seed},
                 {"threads", arguments_.threads},
                 {"vector_target", DefaultVectorTarget().name},
                 {"evaluations", findings_.evaluations},
                 {"search_seconds", absl::ToDoubleSeconds(elapsed)},
                 {"stop_reason", stop_reason_},
                 {"history", history_}});
    table.push_back({"Search", absl::StrCat(NameOf(settings.strategy), ", seed ", settings.seed,
                                            ", ", findings_.evaluations, " evaluations in ",
                                            DescribeDuration(elapsed), " on ",
                                            Counted(arguments_.threads, "thread"), " (",
                                            DefaultVectorTarget().name, ")")});
    arguments_.json ? PrintJson(json) : PrintTable(table);
  }

  const std::shared_ptr<const Problem> problem_;
  const Arguments& arguments_;
  const absl::Time start_;
  absl::Time improved_at_ = SteadyNow();
  StopSignals signals_;  // Before the grid, whose threads must inherit its mask.
  LocalGrid grid_;
  LocalGrid::Findings findings_;
  std::optional<Score> attempted_;
  std::optional<Record> record_;
  bool unwritten_ = false;
  std::string stop_reason_;
  Json history_ = Json::array();
};

// Reading and preparing a large circuit take seconds, so a thread says that they are under way.
absl::StatusOr<WarmStart> Prepare(const Arguments& arguments, absl::Time start) {
  const std::jthread showing([start](const std::stop_token& stop) {
    constexpr absl::Duration kQuietTime = absl::Milliseconds(700);
    if (!Rest(stop, kQuietTime)) return;
    ProgressLine progress;
    do {
      progress.Show(SteadyNow() - start, 0, "", "preparing");
    } while (Rest(stop, absl::Milliseconds(100)));
  });
  ASSIGN_OR_RETURN(Settings settings, ParseSettings(arguments.settings));
  ASSIGN_OR_RETURN(Specification specification, LoadSpecification(arguments, settings.rules));
  ASSIGN_OR_RETURN(
      settings, ParseSettings(WithSeed(SettleFreedom(arguments, specification, settings.rules))));
  if (!settings.HasStoppingRule()) settings.time = kDefaultTime;
  ASSIGN_OR_RETURN(const std::optional<Netlist> from, LoadStart(arguments, specification));
  return At(arguments.specification(), StartFrom(std::move(specification), settings, from));
}

}  // namespace

absl::Status Synth(const Arguments& arguments) {
  const absl::Time start = SteadyNow();
  ASSIGN_OR_RETURN(const WarmStart warm, Prepare(arguments, start));
  return Synthesis(warm, arguments, start).Run();
}

}  // namespace tscgrid
