#include "common/proof/sat/algebra.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"

namespace tscgrid::sat {
namespace {

// A product of vertices, in rising order.
using Monomial = absl::InlinedVector<int, 7>;

class Rewriting {
 public:
  Rewriting(const Graph& graph, int64_t most_terms)
      : graph_(graph), terms_left_(most_terms), occurrences_(graph.size()) {}

  // An inverted edge is its vertex plus 1.
  void AddProduct(Monomial term, std::span<const Edge> factors) {
    if (terms_left_ < 0) return;
    if (factors.empty()) return Add(std::move(term));
    if (factors[0] % 2 == 1) AddProduct(term, factors.subspan(1));
    const int vertex = factors[0] / 2;
    if (vertex == 0) return;
    if (const auto place = std::ranges::lower_bound(term, vertex);
        place == term.end() || *place != vertex)
      term.insert(place, vertex);
    AddProduct(std::move(term), factors.subspan(1));
  }

  // Of the vertices that nothing still to come reads, the one in the fewest terms goes first. So a
  // multiplexer's select is left alone until what it multiplies has cancelled.
  std::optional<std::vector<int>> Run(const std::vector<int>& cone) {
    std::vector<int> readers(graph_.size());
    for (const int vertex : cone) {
      ++readers[graph_[vertex].a / 2];
      ++readers[graph_[vertex].b / 2];
    }
    std::vector<int> ready;
    const auto offer = [&](int vertex) {
      if (readers[vertex] == 0 && !graph_[vertex].is_variable()) ready.push_back(vertex);
    };
    std::ranges::for_each(cone, offer);
    std::vector<int> order;
    while (!ready.empty() && !terms_.empty() && terms_left_ >= 0) {
      const auto next = std::ranges::min_element(
          ready, {}, [&](int each) { return std::pair(occurrences_[each], -each); });
      const int vertex = *next;
      ready.erase(next);
      if (occurrences_[vertex] > 0) Replace(order.emplace_back(vertex));
      for (const Edge operand : {graph_[vertex].a, graph_[vertex].b}) {
        --readers[operand / 2];
        offer(operand / 2);
      }
    }
    return terms_.empty() && terms_left_ >= 0 ? std::optional(order) : std::nullopt;
  }

 private:
  void Add(Monomial term) {
    --terms_left_;
    const auto [place, is_new] = terms_.insert(std::move(term));
    for (const int vertex : *place) occurrences_[vertex] += is_new ? 1 : -1;
    if (!is_new) terms_.erase(place);
  }

  void Replace(int vertex) {
    constexpr int kLooksPerTerm = 8;
    terms_left_ -= std::ssize(terms_) / kLooksPerTerm;
    std::vector<Monomial> having;
    std::ranges::copy_if(terms_, std::back_inserter(having), [&](const Monomial& term) {
      return std::ranges::binary_search(term, vertex);
    });
    const Graph::Vertex& own = graph_[vertex];
    for (Monomial& term : having) {
      Add(term);
      term.erase(std::ranges::find(term, vertex));
      if (own.is_xor) AddProduct(term, {&own.a, 1});
      AddProduct(std::move(term), std::array{own.b, own.is_xor ? kAlways : own.a});
    }
  }

  const Graph& graph_;
  int64_t terms_left_;
  absl::flat_hash_set<Monomial> terms_;
  std::vector<int> occurrences_;  // By vertex.
};

}  // namespace

std::optional<std::vector<int>> RewriteToZero(const Graph& graph, const Question& question,
                                              int64_t most_terms) {
  Rewriting rewriting(graph, most_terms);
  rewriting.AddProduct({}, question);
  return rewriting.Run(graph.ConeOf(question));
}

}  // namespace tscgrid::sat
