#include "proto/tls_certificates.h"

#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <array>
#include <memory>
#include <utility>

#include "common/base/secrets.h"
#include "common/base/status.h"
#include "proto/system_authorities.h"

namespace tscgrid {
namespace {

constexpr const char* kAuthorityName = "tscgrid authority";
constexpr const char* kCurve = "prime256v1";
constexpr size_t kPinBytes = 33;  // A compressed point.

template <class T, auto kFree>
using Owned = std::unique_ptr<T, std::integral_constant<decltype(kFree), kFree>>;
using Key = Owned<EVP_PKEY, EVP_PKEY_free>;
using TlsCertificate = Owned<X509, X509_free>;
using Stream = Owned<BIO, BIO_free>;

absl::Status OpenSslFailed() {
  ERR_clear_error();
  return absl::InternalError("OpenSSL could not make a key or a certificate");
}

Stream Reading(const std::string& text) {
  return Stream(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

template <class Write>
absl::StatusOr<std::string> Written(const Write& write) {
  const Stream stream(BIO_new(BIO_s_mem()));
  if (write(stream.get()) != 1) return OpenSslFailed();
  char* data = nullptr;
  const size_t size = BIO_get_mem_data(stream.get(), &data);
  return std::string(data, size);
}

absl::StatusOr<std::string> PemOf(const Key& key) {
  return Written([&](BIO* out) {
    return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  });
}

absl::StatusOr<std::string> PemOf(const TlsCertificate& certificate) {
  return Written([&](BIO* out) { return PEM_write_bio_X509(out, certificate.get()); });
}

Key NewKey() { return Key(EVP_EC_gen(kCurve)); }

// The empty passphrase keeps OpenSSL from asking for one on the terminal.
Key ReadKey(const std::string& pem) {
  std::array<char, 1> passphrase{};
  return Key(PEM_read_bio_PrivateKey(Reading(pem).get(), nullptr, nullptr, passphrase.data()));
}

std::string PinOf(const Key& key) {
  // 4, then x and y. The pin keeps x, and whether y is odd.
  std::array<unsigned char, 2 * kPinBytes - 1> point{};
  size_t size = 0;
  EVP_PKEY_get_octet_string_param(key.get(), OSSL_PKEY_PARAM_ENCODED_PUBLIC_KEY, point.data(),
                                  point.size(), &size);
  point[0] = 2 | (point.back() & 1);
  return {point.begin(), point.begin() + kPinBytes};
}

Key KeyOfPin(std::string pin) {
  std::string curve = kCurve;
  std::array<OSSL_PARAM, 3> parameters = {
      OSSL_PARAM_construct_utf8_string(OSSL_PKEY_PARAM_GROUP_NAME, curve.data(), 0),
      OSSL_PARAM_construct_octet_string(OSSL_PKEY_PARAM_PUB_KEY, pin.data(), pin.size()),
      OSSL_PARAM_construct_end()};
  const Owned<EVP_PKEY_CTX, EVP_PKEY_CTX_free> context(
      EVP_PKEY_CTX_new_from_name(nullptr, "EC", nullptr));
  EVP_PKEY* key = nullptr;
  if (pin.size() == kPinBytes && EVP_PKEY_fromdata_init(context.get()) == 1) {
    EVP_PKEY_fromdata(context.get(), &key, EVP_PKEY_PUBLIC_KEY, parameters.data());
  }
  return Key(key);
}

// In the name of the authority, whoever signs.
absl::StatusOr<std::string> Certify(const Key& key, bool is_authority, const Key& signer) {
  const TlsCertificate certificate(X509_new());
  X509* const x = certificate.get();
  const auto name = [](X509_NAME* field, const char* text) {
    return X509_NAME_add_entry_by_txt(field, "CN", MBSTRING_ASC,
                                      reinterpret_cast<const unsigned char*>(text), -1, -1, 0) == 1;
  };
  const auto extend = [&](int kind, const std::string& value) {
    const Owned<X509_EXTENSION, X509_EXTENSION_free> extension(
        X509V3_EXT_conf_nid(nullptr, nullptr, kind, value.c_str()));
    return extension != nullptr && X509_add_ext(x, extension.get(), -1) == 1;
  };
  const bool made =
      key != nullptr && signer != nullptr && X509_set_version(x, X509_VERSION_3) == 1 &&
      ASN1_INTEGER_set_uint64(X509_get_serialNumber(x), NewIdentifier()) == 1 &&
      ASN1_TIME_set_string_X509(X509_getm_notBefore(x), "19700101000000Z") == 1 &&
      ASN1_TIME_set_string_X509(X509_getm_notAfter(x), "99991231235959Z") == 1 &&
      name(X509_get_issuer_name(x), kAuthorityName) &&
      name(X509_get_subject_name(x), is_authority ? kAuthorityName : kCoordinatorName) &&
      X509_set_pubkey(x, key.get()) == 1 &&
      (is_authority ? extend(NID_basic_constraints, "critical,CA:TRUE")
                    : extend(NID_subject_alt_name, absl::StrCat("DNS:", kCoordinatorName))) &&
      X509_sign(x, signer.get(), EVP_sha256()) > 0;
  return made ? PemOf(certificate) : OpenSslFailed();
}

void FreeChain(STACK_OF(X509) * chain) { sk_X509_pop_free(chain, X509_free); }

Owned<STACK_OF(X509), FreeChain> ReadChain(const std::string& pem) {
  Owned<STACK_OF(X509), FreeChain> links(sk_X509_new_null());
  const Stream stream = Reading(pem);
  while (X509* const link = PEM_read_bio_X509(stream.get(), nullptr, nullptr, nullptr)) {
    sk_X509_push(links.get(), link);
  }
  return links;
}

// As a client with that trust would.
absl::Status VerifyChain(STACK_OF(X509) * chain, const Trust& trust) {
  const absl::StatusOr<std::string> pem = RootTlsCertificates(trust);
  if (!pem.ok() && !absl::IsNotFound(pem.status())) return pem.status();
  const auto roots = ReadChain(pem.value_or(""));
  const Owned<X509_STORE, X509_STORE_free> store(X509_STORE_new());
  for (int i = 0; i < sk_X509_num(roots.get()); ++i)
    X509_STORE_add_cert(store.get(), sk_X509_value(roots.get(), i));
  const Owned<X509_STORE_CTX, X509_STORE_CTX_free> context(X509_STORE_CTX_new());
  if (X509_STORE_CTX_init(context.get(), store.get(), sk_X509_value(chain, 0), chain) != 1) {
    return OpenSslFailed();
  }
  X509_STORE_CTX_set_purpose(context.get(), X509_PURPOSE_SSL_SERVER);
  if (X509_verify_cert(context.get()) == 1) return absl::OkStatus();
  return BadInput("the certificate fails its check (",
                  X509_verify_cert_error_string(X509_STORE_CTX_get_error(context.get())),
                  "); if it is from a private authority, end the file with that authority's own");
}

}  // namespace

absl::StatusOr<std::string> NewAuthorityKey() {
  const Key key = NewKey();
  return key != nullptr ? PemOf(key) : OpenSslFailed();
}

absl::StatusOr<ServerIdentity> IssueIdentity(const std::string& authority_key) {
  const Key authority = ReadKey(authority_key);
  const Key key = NewKey();
  ServerIdentity identity;
  ASSIGN_OR_RETURN(identity.chain, Certify(key, false, authority));
  ASSIGN_OR_RETURN(identity.key, PemOf(key));
  identity.trust = {Trust::Kind::kPin, PinOf(authority)};
  return identity;
}

absl::StatusOr<ServerIdentity> AdoptIdentity(std::string key, std::string chain,
                                             const std::string& name) {
  const auto links = ReadChain(chain);
  const Key private_key = ReadKey(key);
  ERR_clear_error();
  if (sk_X509_num(links.get()) < 1) return BadInput("there is no PEM certificate in it");
  if (private_key == nullptr) return BadInput("its key is not PEM, or has a passphrase");
  X509* const own = sk_X509_value(links.get(), 0);
  X509* const last = sk_X509_value(links.get(), sk_X509_num(links.get()) - 1);
  if (X509_check_private_key(own, private_key.get()) != 1) {
    return BadInput("the key is not the certificate's");
  }
  if (X509_check_host(own, name.data(), name.size(), 0, nullptr) != 1 &&
      X509_check_ip_asc(own, name.c_str(), 0) != 1) {
    return BadInput("the certificate is not for '", name, "'; give its name with --advertise");
  }
  Trust trust{.kind = Trust::Kind::kSystem, .name = name};
  if (absl::Status by_system = VerifyChain(links.get(), trust); !by_system.ok()) {
    if (X509_self_signed(last, 1) != 1) return by_system;
    trust.kind = Trust::Kind::kAuthority;
    ASSIGN_OR_RETURN(trust.anchor, Written([&](BIO* out) { return i2d_X509_bio(out, last); }));
    RETURN_IF_ERROR(VerifyChain(links.get(), trust));
  }
  ERR_clear_error();
  return ServerIdentity{std::move(key), std::move(chain), std::move(trust)};
}

// To a client a root is just a name and a public key (RFC 5280, 6.1.1), and its own signature is
// never checked. So the pin is enough to rebuild it, under any signature.
absl::StatusOr<std::string> RootTlsCertificates(const Trust& trust) {
  if (trust.kind == Trust::Kind::kSystem) return SystemAuthorities();
  if (trust.kind == Trust::Kind::kPin) return Certify(KeyOfPin(trust.anchor), true, NewKey());
  const TlsCertificate certificate(d2i_X509_bio(Reading(trust.anchor).get(), nullptr));
  return certificate != nullptr ? PemOf(certificate) : OpenSslFailed();
}

}  // namespace tscgrid
