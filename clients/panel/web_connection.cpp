#include "clients/panel/web_connection.h"

#include <libwebsockets.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "protocol/osc/packet.h"

namespace polebank::clients::panel {
namespace {

constexpr std::size_t kHeadRoom = LWS_PRE;

unsigned char* unsignedBytes(char* bytes) {
  return reinterpret_cast<unsigned char*>(bytes);
}

const unsigned char* unsignedBytes(const std::string& text) {
  return reinterpret_cast<const unsigned char*>(text.c_str());
}

/// One that was sent twice comes joined, and so matches nothing that it is checked against.
std::string headerOf(lws* handle, lws_token_indexes token) {
  std::string text(static_cast<std::size_t>(lws_hdr_total_length(handle, token)) + 2, '\0');
  const int length = lws_hdr_copy(handle, text.data(), static_cast<int>(text.size()), token);
  text.resize(static_cast<std::size_t>(std::max(length, 0)));
  return text;
}

std::vector<std::string> queryOf(lws* handle) {
  std::vector<std::string> parts;
  std::string room(headerOf(handle, WSI_TOKEN_HTTP_URI_ARGS).size() + 2, '\0');
  for (int index = 0;; ++index) {
    const int length = lws_hdr_copy_fragment(handle, room.data(), static_cast<int>(room.size()),
                                             WSI_TOKEN_HTTP_URI_ARGS, index);
    if (length < 0) return parts;
    if (length > 0) parts.push_back(room.substr(0, static_cast<std::size_t>(length)));
  }
}

}  // namespace

std::optional<Request> WebConnection::readRequest() {
  const std::string headPath = headerOf(handle_, WSI_TOKEN_HEAD_URI);
  wantsBody_ = headPath.empty();
  Request request{.client = client_,
                  .path = wantsBody_ ? headerOf(handle_, WSI_TOKEN_GET_URI) : headPath,
                  .query = queryOf(handle_),
                  .host = headerOf(handle_, WSI_TOKEN_HOST),
                  .origin = headerOf(handle_, WSI_TOKEN_ORIGIN),
                  .accept = headerOf(handle_, WSI_TOKEN_HTTP_ACCEPT),
                  .cookie = headerOf(handle_, WSI_TOKEN_HTTP_COOKIE),
                  .authorization = headerOf(handle_, WSI_TOKEN_HTTP_AUTHORIZATION),
                  .subprotocols = headerOf(handle_, WSI_TOKEN_PROTOCOL)};
  if (request.path.empty()) return std::nullopt;
  return request;
}

void WebConnection::respond(Response response) {
  response_ = std::move(response);
  bodyWritten_.reset();
  lws_callback_on_writable(handle_);
}

void WebConnection::respondAtOnce(const Response& response) const {
  if (writeHead(response, true) && wantsBody_) std::ignore = writeBody(response.body, true);
}

bool WebConnection::writeResponse() {
  constexpr std::size_t kChunkBytes = 65'536;
  constexpr int kPatienceSeconds = 10;
  if (!response_) return true;
  lws_set_timeout(handle_, PENDING_TIMEOUT_HTTP_CONTENT, kPatienceSeconds);
  const std::string_view body = wantsBody_ ? std::string_view(response_->body) : "";
  if (!bodyWritten_) {
    if (!writeHead(*response_, false)) return false;
    bodyWritten_ = 0;
  } else {
    const std::string_view chunk = body.substr(*bodyWritten_, kChunkBytes);
    *bodyWritten_ += chunk.size();
    if (!writeBody(chunk, *bodyWritten_ == body.size())) return false;
  }
  if (*bodyWritten_ < body.size()) {
    lws_callback_on_writable(handle_);
    return true;
  }
  response_.reset();
  return lws_http_transaction_completed(handle_) == 0;
}

bool WebConnection::writeHead(const Response& response, bool closes) const {
  auto headers = response.headers;
  if (!response.type.empty()) headers.emplace_back("content-type", response.type);
  if (response.status != Status::kNoContent) {
    headers.emplace_back("content-length", std::to_string(response.body.size()));
  }
  if (closes) headers.emplace_back("connection", "close");

  std::array<char, kHeadRoom + 2'048> room{};
  unsigned char* const start = unsignedBytes(room.data() + kHeadRoom);
  unsigned char* const end = unsignedBytes(room.data() + room.size());
  unsigned char* next = start;
  if (lws_add_http_header_status(handle_, static_cast<unsigned>(response.status), &next, end) !=
      0) {
    return false;
  }
  for (const auto& [name, value] : headers) {
    if (lws_add_http_header_by_name(handle_, unsignedBytes(name + ":"), unsignedBytes(value),
                                    static_cast<int>(value.size()), &next, end) != 0) {
      return false;
    }
  }
  return lws_finalize_write_http_header(handle_, start, &next, end) == 0;
}

bool WebConnection::writeBody(std::string_view bytes, bool isLast) const {
  std::string room(kHeadRoom, '\0');
  room += bytes;
  return lws_write(handle_, unsignedBytes(room.data() + kHeadRoom), bytes.size(),
                   isLast ? LWS_WRITE_HTTP_FINAL : LWS_WRITE_HTTP) >= 0;
}

bool WebConnection::openSocket(const Site& site) {
  if (upgrade_) listener_ = site.openSocket(*upgrade_, *this);
  return listener_ != nullptr;
}

/// Whatever the listener still sends as it goes must not reach the library.
void WebConnection::closeSocket() {
  isClosing_ = true;
  listener_.reset();
}

bool WebConnection::receive(std::span<const char> fragment) {
  if (message_.size() + fragment.size() > protocol::kMaxPacketBytes) {
    std::string reason =
        "past the limit of " + std::to_string(protocol::kMaxPacketBytes) + " bytes";
    lws_close_reason(handle_, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, unsignedBytes(reason.data()),
                     reason.size());
    return false;
  }
  message_.append(fragment.begin(), fragment.end());
  if (lws_is_final_fragment(handle_) == 0 || !listener_) return true;
  const std::string message = std::exchange(message_, {});
  lws_frame_is_binary(handle_) != 0 ? listener_->onBinary(message) : listener_->onText(message);
  return true;
}

bool WebConnection::writeFrames() {
  constexpr int kMostInATurn = 256;
  for (int left = kMostInATurn; left > 0 && !frames_.empty(); --left) {
    Frame& frame = frames_.front();
    if (lws_write(handle_, unsignedBytes(frame.bytes.data() + kHeadRoom),
                  frame.bytes.size() - kHeadRoom,
                  static_cast<lws_write_protocol>(frame.kind)) < 0) {
      return false;
    }
    unsentBytes_ -= frame.bytes.size();
    frames_.pop_front();
    if (lws_send_pipe_choked(handle_) != 0) break;
  }
  if (!frames_.empty()) lws_callback_on_writable(handle_);
  return true;
}

void WebConnection::sendBinary(std::string_view bytes) {
  enqueue(LWS_WRITE_BINARY, bytes);
}

void WebConnection::sendText(std::string_view text) {
  enqueue(LWS_WRITE_TEXT, text);
}

/// With a byte, since the library does not report a pong that has none.
void WebConnection::ping() {
  enqueue(LWS_WRITE_PING, "?");
}

void WebConnection::enqueue(int kind, std::string_view bytes) {
  if (unsentBytes_ > kMostUnsentBytes) close();
  if (isClosing_) return;
  frames_.push_back({kind, std::string(kHeadRoom, '\0').append(bytes)});
  unsentBytes_ += frames_.back().bytes.size();
  if (frames_.size() == 1) lws_callback_on_writable(handle_);
}

void WebConnection::setReading(bool reads) {
  const int change = reads ? LWS_RXFLOW_REASON_APPLIES_ENABLE : LWS_RXFLOW_REASON_APPLIES_DISABLE;
  lws_rx_flow_control(handle_,
                      change | LWS_RXFLOW_REASON_USER_BOOL | LWS_RXFLOW_REASON_FLAG_PROCESS_NOW);
}

void WebConnection::close() {
  if (!std::exchange(isClosing_, true)) {
    lws_set_timeout(handle_, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_ASYNC);
  }
}

}  // namespace polebank::clients::panel
