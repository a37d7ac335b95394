#include "switchboard_calls.h"

#include <cmath>

#include "../rows/cells.h"
#include "channel.h"
#include "switchboard.h"

namespace fmsql {
namespace {

using Info = const Napi::CallbackInfo &;
using Duration = Switchboard::Clock::duration;

Switchboard &Board() { return Switchboard::Shared(); }

uint32_t IdOf(Info info) { return info[0].As<Napi::Number>().Uint32Value(); }

Duration DurationOf(Napi::Value milliseconds) {
  std::chrono::duration<double, std::milli> given(milliseconds.As<Napi::Number>().DoubleValue());
  return std::chrono::duration_cast<Duration>(given);
}

std::string StateOf(Napi::Value state) {
  Bytes bytes = BytesOf(state);
  return {bytes.data, bytes.data + bytes.size};
}

Switchboard::Client &TakenClient(Info info) {
  Switchboard::Client *client = Board().ClientOf(IdOf(info));
  if (!client) throw Napi::Error::New(info.Env(), "The worker has no client");
  return *client;
}

void Admit(Info info) {
  if (!Board().Admit(IdOf(info), info[1].As<Napi::Number>().Int64Value(), StateOf(info[2])))
    throw Napi::Error::New(info.Env(), "The system cannot watch another connection");
}

void Wake(Info info) { Board().Wake(IdOf(info)); }

Napi::Value Survey(Info info) {
  return Napi::Number::New(info.Env(), static_cast<double>(Board().Survey(DurationOf(info[0]))));
}

void Nudge(Info) { Board().Nudge(); }

Napi::Value Dismiss(Info info) {
  Napi::Array stranded = Napi::Array::New(info.Env());
  for (ClientId id : Board().Dismiss(IdOf(info))) stranded.Set(stranded.Length(), id);
  return stranded;
}

Napi::Value Take(Info info) {
  const Switchboard::Client *client = Board().Take(IdOf(info), DurationOf(info[2]));
  if (!client) return Napi::Number::New(info.Env(), kNobody);
  Channel::Unwrap(info[1].As<Napi::Object>())->Connect(client->line);
  info[3].As<Napi::Uint32Array>()[0] = client->version;
  return Napi::Number::New(info.Env(), client->id);
}

Napi::Value State(Info info) {
  const std::string &state = TakenClient(info).state;
  return Napi::Buffer<char>::Copy(info.Env(), state.data(), state.size());
}

Napi::Value Save(Info info) {
  Switchboard::Client &client = TakenClient(info);
  client.state = StateOf(info[1]);
  return Napi::Number::New(info.Env(), ++client.version);
}

Napi::Value MayStay(Info info) { return Napi::Boolean::New(info.Env(), Board().MayStay(IdOf(info))); }

Napi::Value AwaitWaking(Info info) {
  return Napi::Boolean::New(info.Env(), Board().AwaitWaking(IdOf(info), DurationOf(info[1])));
}

void Rest(Info info) {
  double wake_in_ms = info[1].As<Napi::Number>();
  Board().Rest(IdOf(info), std::isfinite(wake_in_ms) ? std::optional(DurationOf(info[1])) : std::nullopt,
               wake_in_ms <= 0);
}

void Finish(Info info) { Board().Finish(IdOf(info)); }

Napi::Value LeadOrJoinFlush(Info info) {
  bool leads = Board().LeadOrJoinFlush(IdOf(info), info[1].As<Napi::String>(), BytesOf(info[2]), BytesOf(info[3]));
  return Napi::Boolean::New(info.Env(), leads);
}

Napi::Value EndFlush(Info info) {
  return Napi::Boolean::New(info.Env(), Board().EndFlush(info[0].As<Napi::String>(), BytesOf(info[1])));
}

}  // namespace

Napi::Object DefineSwitchboardCalls(Napi::Env env) {
  Napi::Object calls = Napi::Object::New(env);
  calls["admit"] = Napi::Function::New(env, Admit);
  calls["wake"] = Napi::Function::New(env, Wake);
  calls["survey"] = Napi::Function::New(env, Survey);
  calls["nudge"] = Napi::Function::New(env, Nudge);
  calls["dismiss"] = Napi::Function::New(env, Dismiss);
  calls["take"] = Napi::Function::New(env, Take);
  calls["state"] = Napi::Function::New(env, State);
  calls["save"] = Napi::Function::New(env, Save);
  calls["mayStay"] = Napi::Function::New(env, MayStay);
  calls["awaitWaking"] = Napi::Function::New(env, AwaitWaking);
  calls["rest"] = Napi::Function::New(env, Rest);
  calls["finish"] = Napi::Function::New(env, Finish);
  calls["leadOrJoinFlush"] = Napi::Function::New(env, LeadOrJoinFlush);
  calls["endFlush"] = Napi::Function::New(env, EndFlush);
  return calls;
}

}  // namespace fmsql
