#include "node_thread.h"

#include <cstdio>
#include <utility>
#include <vector>

NodeProcess::NodeProcess(const char* program) {
  namespace flags = node::ProcessInitializationFlags;
  // The host keeps its own signal handlers and stdio.
  node::InitializeOncePerProcess({program}, {flags::kNoInitializeV8, flags::kNoInitializeNodeV8Platform,
                                             flags::kNoDefaultSignalHandling, flags::kNoStdioInitialization});
  platform_ = node::MultiIsolatePlatform::Create(2);
  v8::V8::InitializePlatform(platform_.get());
  v8::V8::Initialize();
}

NodeProcess::~NodeProcess() {
  v8::V8::Dispose();
  v8::V8::DisposePlatform();
  node::TearDownOncePerProcess();
}

NodeThread::NodeThread(const NodeProcess& process, std::string script)
    : thread_([this, platform = process.platform(), source = std::move(script)] {
        run(platform, source);
        give_handle(0);
      }) {}

NodeThread::~NodeThread() {
  handle_.wait();
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (running_) node::Stop(running_);
  }
  thread_.join();
}

void NodeThread::give_handle(uint64_t handle) {
  std::call_once(given_, [&] { promise_.set_value(handle); });
}

void NodeThread::run(node::MultiIsolatePlatform* platform, const std::string& script) {
  std::vector<std::string> errors;
  // Without the default flags it claims neither the process nor the debugger, so there can be several.
  const auto setup = node::CommonEnvironmentSetup::Create(platform, &errors, std::vector<std::string>{"host"},
                                                          std::vector<std::string>{}, node::EnvironmentFlags::kNoFlags);
  for (const std::string& error : errors) std::fprintf(stderr, "%s\n", error.c_str());
  if (!setup) return;

  v8::Isolate* isolate = setup->isolate();
  const v8::Locker locker(isolate);
  const v8::Isolate::Scope isolate_scope(isolate);
  const v8::HandleScope handle_scope(isolate);
  const v8::Local<v8::Context> context = setup->context();
  const v8::Context::Scope context_scope(context);

  const auto give = [](const v8::FunctionCallbackInfo<v8::Value>& call) {
    auto* self = static_cast<NodeThread*>(call.Data().As<v8::External>()->Value());
    if (call[0]->IsBigInt()) self->give_handle(call[0].As<v8::BigInt>()->Uint64Value());
  };
  const auto function = v8::Function::New(context, give, v8::External::New(isolate, this)).ToLocalChecked();
  context->Global()->Set(context, v8::String::NewFromUtf8Literal(isolate, "giveHandle"), function).Check();

  const auto set_running = [this](node::Environment* environment) {
    const std::lock_guard<std::mutex> lock(mutex_);
    running_ = environment;
  };
  set_running(setup->env());
  // The `require` that Node hands an embedder knows only built-in modules.
  const std::string source = "require = require('node:module').createRequire(process.cwd() + '/');" + script;
  if (!node::LoadEnvironment(setup->env(), source.c_str()).IsEmpty()) node::SpinEventLoop(setup->env()).IsJust();
  set_running(nullptr);
}
