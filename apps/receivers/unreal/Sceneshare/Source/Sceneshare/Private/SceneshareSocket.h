#pragma once

#include "core/session.h"

#include "CoreMinimal.h"

class IWebSocket;

class FSceneshareSocket final : public sceneshare::Socket {
public:
  virtual void open(const std::string& Url, sceneshare::SocketListener& Listener) override;
  virtual void send(const std::string& Message) override;
  virtual void close() override;

private:
  TSharedPtr<IWebSocket> WebSocket;
};
