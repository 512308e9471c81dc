// libpqxx, in a form that builds alike against its versions 6.4 to 7.10.
#pragma once

#include <string>
#include <version>

// Ubuntu 24.04's library is compiled as C++17, and lacks what its headers declare to C++20.
#pragma push_macro("__cpp_lib_source_location")
#ifndef TSCGRID_PQXX_LINKS_AS_IS
#undef __cpp_lib_source_location
#endif
#include <pqxx/pqxx>
#pragma pop_macro("__cpp_lib_source_location")

namespace tscgrid::db {

// Runs one statement, with the values as $1, $2 and so on.
template <class... Values>
pqxx::result Execute(pqxx::transaction_base& transaction, const std::string& sql,
                     const Values&... values) {
#if PQXX_VERSION_MAJOR * 100 + PQXX_VERSION_MINOR >= 710
  return transaction.exec(sql, pqxx::params(values...));
#else
  return transaction.exec_params(sql, values...);
#endif
}

// Its first row. Throws if there is none.
template <class... Values>
pqxx::row FirstRow(pqxx::transaction_base& transaction, const std::string& sql,
                   const Values&... values) {
  return Execute(transaction, sql, values...).at(0);
}

}  // namespace tscgrid::db
