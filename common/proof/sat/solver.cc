#include "common/proof/sat/solver.h"

#include <cadical.hpp>
#include <cstdio>
#include <cstdlib>
#include <mutex>

#include "absl/strings/str_cat.h"

namespace tscgrid::sat {

struct Solver::Engine final : CaDiCaL::Terminator {
  Engine(const Effort& effort, bool single_use) : stop(effort.stop) {
    {
      // Its constructor writes to a global table of options.
      static std::mutex constructing;
      const std::lock_guard lock(constructing);
      cadical = std::make_unique<CaDiCaL::Solver>();
    }
    for (const char* option : {"lucky", "walk", "compact"}) cadical->set(option, 0);
    // A variable that is taken out and then asked about comes back with no line in the proof.
    for (const char* option : {"elim", "decompose"}) cadical->set(option, single_use ? 1 : 0);
    cadical->set("quiet", 1);
    cadical->set("profile", 0);
    if (effort.logs_proof && (log = open_memstream(&drat, &drat_size)) != nullptr)
      cadical->trace_proof(log, "memory");
    cadical->connect_terminator(this);
    Add({-1});
  }

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine() override {
    cadical.reset();
    if (log != nullptr) std::fclose(log);
    std::free(drat);
  }

  bool terminate() override { return stop.stop_requested(); }

  void Add(std::initializer_list<int> clause) const {
    for (const int literal : clause) cadical->add(literal);
    cadical->add(0);
  }

  // Moves what CaDiCaL has logged into `proof`, in the graph's numbering. In binary DRAT a clause
  // is 'a' or 'd', and then literals of seven bits a byte, up to a zero.
  void Transcribe() {
    cadical->flush_proof_trace();
    std::fflush(log);
    for (size_t at = 0; at < drat_size; proof += "0\n") {
      if (drat[at++] == 'd') proof += "d ";
      for (unsigned code = 0, shift = 0;; shift += 7) {
        const auto byte = static_cast<unsigned char>(drat[at++]);
        code |= (byte & 0x7fU) << shift;
        if (byte >= 0x80) continue;
        if (code == 0) break;
        absl::StrAppend(&proof, LiteralOf(2 * vertex_of[code / 2] + static_cast<int>(code % 2)),
                        " ");
        code = 0;
        shift = -7U;
      }
    }
    std::fseek(log, 0, SEEK_SET);
  }

  const std::stop_token stop;
  std::unique_ptr<CaDiCaL::Solver> cadical;
  std::vector<int> variable_of = {1};  // By vertex. 0 if it is not loaded.
  std::vector<int> vertex_of = {0, 0};

  std::FILE* log = nullptr;
  char* drat = nullptr;
  size_t drat_size = 0;
  std::string proof = "proof clauses\n";
};

Solver::Solver(const Graph& graph, const Effort& effort, bool single_use)
    : graph_(graph), engine_(std::make_unique<Engine>(effort, single_use)) {}

Solver::~Solver() = default;

size_t Solver::vertices() const { return engine_->vertex_of.size(); }

int Solver::Load(Edge edge) {
  std::vector<int>& variables = engine_->variable_of;
  variables.resize(graph_.size());
  const auto literal = [&](Edge of) {
    return of % 2 == 0 ? variables[of / 2] : -variables[of / 2];
  };
  for (std::vector<int> path = {edge / 2}; variables[edge / 2] == 0;) {
    const int top = path.back();
    const Graph::Vertex& vertex = graph_[top];
    const int a = literal(vertex.a);
    const int b = literal(vertex.b);
    if (a == 0 || b == 0) {
      path.push_back(a == 0 ? vertex.a / 2 : vertex.b / 2);
      continue;
    }
    path.pop_back();
    const int y = variables[top] = static_cast<int>(engine_->vertex_of.size());
    engine_->vertex_of.push_back(top);
    if (vertex.is_variable()) continue;
    if (vertex.is_xor) {
      for (const int sign : {1, -1}) {
        engine_->Add({-y, sign * a, sign * b});
        engine_->Add({y, sign * a, -sign * b});
      }
    } else {
      engine_->Add({-y, a});
      engine_->Add({-y, b});
      engine_->Add({y, -a, -b});
    }
  }
  return literal(edge);
}

Answer Solver::Solve(const Question& question, int conflicts) {
  if (std::ranges::count(question, kNever) > 0) return Answer::kUnsatisfiable;
  if (engine_->stop.stop_requested()) return Answer::kUnknown;
  std::vector<int> literals;
  for (const Edge edge : question) literals.push_back(Load(edge));
  for (const int literal : literals) engine_->cadical->assume(literal);
  engine_->cadical->limit("conflicts", conflicts);
  const int result = engine_->cadical->solve();
  if (result != 20) return result == 10 ? Answer::kSatisfiable : Answer::kUnknown;
  if (engine_->log != nullptr) {
    // The answer goes in as a clause, since what it follows from may be deleted later.
    engine_->Transcribe();
    for (const Edge edge : question) absl::StrAppend(&engine_->proof, LiteralOf(Not(edge)), " ");
    engine_->proof += "0\n";
  }
  return Answer::kUnsatisfiable;
}

InputWord Solver::Example(Random& random) const {
  InputWord word;
  for (const Edge edge : graph_.variables()) {
    const int variable = engine_->variable_of[edge / 2];
    word += (variable != 0 ? engine_->cadical->val(variable) > 0 : random.Chance(0.5)) ? '1' : '0';
  }
  return word;
}

std::string Solver::Finish() && {
  return engine_->log == nullptr ? "" : std::move(engine_->proof) + "end\n";
}

}  // namespace tscgrid::sat
