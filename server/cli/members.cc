// The commands about who takes part in a grid: `workers` and `token`.
#include <iostream>

#include "common/base/duration.h"
#include "common/base/status.h"
#include "common/base/text.h"
#include "proto/limits.h"
#include "server/cli/client.h"
#include "server/cli/output.h"

namespace tscgrid {
namespace {

Json ToJson(const v1::Token& token) {
  return {{"token_id", token.token_id()}, {"role", token.role()},
          {"label", token.label()},       {"created_at", token.created_at()},
          {"revoked", token.revoked()},   {"max_workers", token.max_workers()}};
}

absl::StatusOr<v1::CreateTokenRequest> TermsOf(const Arguments& arguments) {
  RETURN_IF_ERROR(CheckLabel("--label", arguments.name));
  RETURN_IF_ERROR(CheckLabel("--role", arguments.role));
  v1::CreateTokenRequest terms;
  terms.set_role(arguments.role);
  terms.set_label(arguments.name);
  terms.set_max_workers(arguments.max_workers);
  return terms;
}

template <class Request>
absl::Status ChangeToken(const Arguments& arguments, Client::Method<Request, v1::Token> method,
                         const char* done) {
  const Selection& selection = arguments.selection;
  if (selection.ids.empty() && !selection.HasFilter())
    return BadInput("ID is required, or --label");
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListTokensResponse list, client.Call(&Client::Stub::ListTokens));
  ASSIGN_OR_RETURN(const std::vector<int64_t> ids, selection.Of(list));
  if (ids.empty()) std::cerr << "No token matches.\n";
  Json values = Json::array();
  for (const int64_t id : ids) {
    Request request;
    request.set_token_id(id);
    ASSIGN_OR_RETURN(const v1::Token token, client.Call(method, request));
    values.push_back(ToJson(token));
    if (!arguments.json) std::cout << "Token " << id << " is " << done << ".\n";
  }
  if (arguments.json) PrintJson(selection.OnlyId() ? values[0] : values);
  return absl::OkStatus();
}

}  // namespace

absl::Status ListWorkers(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListWorkersResponse list, client.Call(&Client::Stub::ListWorkers));
  Json values = Json::array();
  Table table = {{"ID", "NAME", "TOKEN", "STATE", "THREADS", "ISLANDS", "VECTORS", "EVALUATIONS",
                  "RECORDS", "LAST SEEN", "IDLE BECAUSE"}};
  for (const v1::Worker& worker : list.workers()) {
    values.push_back(
        {{"worker_id", worker.worker_id()},
         {"name", worker.name()},
         {"online", worker.online()},
         {"threads", worker.threads()},
         {"islands", worker.islands()},
         {"vector_target", worker.vector_target()},
         {"version", worker.version()},
         {"evaluations", worker.evaluations()},
         {"records", worker.records()},
         {"rejected_claims", worker.rejected_claims()},
         {"last_seen", worker.last_seen()},
         {"token_id", worker.token_id()},
         {"volunteer_id", worker.volunteer_id()},
         {"credit", worker.credit()},
         {"offences", worker.offences()},
         {"shut_out", worker.shut_out()},
         {"idle_reason", worker.idle_reason().empty() ? Json() : Json(worker.idle_reason())}});
    table.push_back({absl::StrCat(worker.worker_id()), worker.name(),
                     absl::StrCat(worker.token_id()),
                     worker.shut_out() ? "shut out"
                     : worker.online() ? "online"
                                       : "offline",
                     absl::StrCat(worker.threads()), absl::StrCat(worker.islands()),
                     worker.vector_target(), Rounded(static_cast<int64_t>(worker.evaluations())),
                     absl::StrCat(worker.records()), worker.last_seen(), worker.idle_reason()});
  }
  PrintList(arguments.form(), values, table,
            {"worker_id", "name", "token_id", "online", "shut_out", "threads", "islands",
             "vector_target", "version", "evaluations", "records", "rejected_claims", "last_seen"});
  return absl::OkStatus();
}

absl::Status PruneWorkers(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const absl::Duration away, At("--older-than", ParseDuration(arguments.away)));
  v1::PruneWorkersRequest request;
  request.set_away_seconds(absl::ToDoubleSeconds(away));
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::PruneWorkersResponse answer,
                   client.Call(&Client::Stub::PruneWorkers, request));
  if (arguments.json) {
    PrintJson({{"pruned", answer.pruned()}});
  } else {
    std::cout << "Pruned " << Counted(answer.pruned(), "worker") << ".\n";
  }
  return absl::OkStatus();
}

absl::Status AdoptToken(const Arguments& arguments) {
  v1::AdoptTokenRequest request;
  ASSIGN_OR_RETURN(*request.mutable_terms(), TermsOf(arguments));
  ASSIGN_OR_RETURN(const JoinString join, arguments.adopted_join.empty()
                                              ? JoinString::Ask()
                                              : JoinString::Parse(arguments.adopted_join));
  request.set_join_string(join.ToString());
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::Token token, client.Call(&Client::Stub::AdoptToken, request));
  if (arguments.json) {
    PrintJson(ToJson(token));
  } else {
    std::cout << "That is token " << token.token_id()
              << ". Its workers come back within two minutes.\n";
  }
  return absl::OkStatus();
}

absl::Status CreateToken(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const v1::CreateTokenRequest request, TermsOf(arguments));
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::CreateTokenResponse created,
                   client.Call(&Client::Stub::CreateToken, request));
  if (arguments.json) {
    Json json = ToJson(created.token());
    json["join"] = created.join_string();
    PrintJson(json);
  } else {
    std::cout << created.join_string() << "\n";
  }
  return absl::OkStatus();
}

absl::Status ListTokens(const Arguments& arguments) {
  ASSIGN_OR_RETURN(const Client client, Client::Find(arguments));
  ASSIGN_OR_RETURN(const v1::ListTokensResponse list, client.Call(&Client::Stub::ListTokens));
  Json values = Json::array();
  Table table = {{"ID", "ROLE", "STATE", "CREATED", "LABEL"}};
  for (const v1::Token& token : list.tokens()) {
    values.push_back(ToJson(token));
    table.push_back({absl::StrCat(token.token_id()), token.role(),
                     token.revoked() ? "revoked" : "valid", token.created_at(), token.label()});
  }
  PrintList(arguments.form(), values, table,
            {"token_id", "role", "label", "created_at", "revoked", "max_workers"});
  return absl::OkStatus();
}

absl::Status RevokeToken(const Arguments& arguments) {
  return ChangeToken(arguments, &Client::Stub::RevokeToken, "revoked");
}

absl::Status PardonToken(const Arguments& arguments) {
  return ChangeToken(arguments, &Client::Stub::PardonToken, "pardoned, with all its workers");
}

}  // namespace tscgrid
