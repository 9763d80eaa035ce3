#include "clients/panel/site.h"

#include <utility>

#include "clients/panel/bridge.h"
#include "clients/panel/page_files.h"
#include "clients/panel/query_tree.h"

namespace polebank::clients::panel {
namespace {

/// No other site may frame, embed or guess at an answer, and the page runs only its own files.
void addGuards(Response& response) {
  response.headers.insert(
      response.headers.end(),
      {{"content-security-policy",
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; "
        "frame-ancestors 'none'"},
       {"cross-origin-resource-policy", "same-origin"},
       {"x-content-type-options", "nosniff"},
       {"referrer-policy", "same-origin"},
       {"cache-control", "no-store"}});
}

/// What OSCQuery asks for after the question mark. Some clients put an equals sign after it.
std::string attributeOf(const Request& request) {
  for (const std::string& part : request.query) {
    if (!part.starts_with(kTokenPrefix)) return part.substr(0, part.find('='));
  }
  return "";
}

/// A link may have gained a query on its way, as from a chat program.
bool wantsPage(const Request& request, const std::string& attribute) {
  const bool isOscQuerys =
      !attribute.empty() &&
      attribute.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == std::string::npos;
  const bool isBrowser = request.accept.find("text/html") != std::string::npos;
  return attribute == "HTML" || (request.path == "/" && isBrowser && !isOscQuerys);
}

}  // namespace

PanelSite::PanelSite(Poller& poller, const io::SocketAddress& server, Gate gate, std::string name)
    : poller_(poller),
      server_(server),
      gate_(std::move(gate)),
      name_(std::move(name)),
      queries_(poller, server) {}

Site PanelSite::handlers() {
  return {.respond = std::bind_front(&PanelSite::respond, this),
          .refuseSocket = std::bind_front(&PanelSite::refuseSocket, this),
          .openSocket = std::bind_front(&PanelSite::openSocket, this)};
}

void PanelSite::respond(const Request& request, const Respond& respond) {
  const std::optional<Response> refusal = gate_.refuse(request);
  const std::optional<std::string> cookie = refusal ? std::nullopt : gate_.cookieFor(request);
  const auto finish = [respond, cookie](Response response) {
    addGuards(response);
    if (cookie) response.headers.emplace_back("set-cookie", *cookie);
    respond(std::move(response));
  };
  refusal ? finish(*refusal) : route(request, finish);
}

void PanelSite::route(const Request& request, Respond respond) {
  const std::string attribute = attributeOf(request);
  if (request.path.starts_with(kPagePrefix)) {
    respond(pageFile(std::string_view(request.path).substr(kPagePrefix.size())));
  } else if (wantsPage(request, attribute)) {
    respond(pageFile("index.html"));
  } else if (attribute == "HOST_INFO") {
    respond(hostInfo(name_, server_.peer(), request.client));
  } else {
    queries_.query(request.path, attribute, std::move(respond));
  }
}

std::optional<Response> PanelSite::refuseSocket(const Request& request) const {
  if (std::optional<Response> refusal = gate_.refuse(request)) return refusal;
  if (request.path == "/") return std::nullopt;
  return refusalWith(Status::kNotFound, "The WebSocket is at /.");
}

std::unique_ptr<SocketListener> PanelSite::openSocket(const Request& request, WebSocket& socket) {
  const Bridge::Client client{
      .guest = gate_.isOpenToNetwork() ? std::optional(request.client) : std::nullopt,
      .isPage = request.subprotocols.find(kPageSubprotocol) != std::string::npos};
  return std::make_unique<Bridge>(socket, client, poller_, server_, queries_);
}

}  // namespace polebank::clients::panel
