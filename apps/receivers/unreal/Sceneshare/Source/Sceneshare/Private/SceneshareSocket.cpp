#include "SceneshareSocket.h"

#include "IWebSocket.h"
#include "Modules/ModuleManager.h"
#include "SceneshareValues.h"
#include "WebSocketsModule.h"

// The engine fires these delegates on the game thread, and takes note of which are bound in Connect.
void FSceneshareSocket::open(const std::string& Url, sceneshare::SocketListener& Listener) {
  WebSocket = FModuleManager::LoadModuleChecked<FWebSocketsModule>(TEXT("WebSockets")).CreateWebSocket(ToText(Url));
  WebSocket->OnConnected().AddLambda([&Listener] { Listener.opened(); });
  WebSocket->OnConnectionError().AddLambda([&Listener](const FString& Error) { Listener.closed(ToUtf8(Error)); });
  WebSocket->OnClosed().AddLambda([&Listener](int32, const FString& Reason, bool) { Listener.closed(ToUtf8(Reason)); });
  WebSocket->OnBinaryMessage().AddLambda([&Listener](const void* Data, SIZE_T Size, bool bIsLastFragment) {
    Listener.received(std::string_view(static_cast<const char*>(Data), Size), bIsLastFragment);
  });
  WebSocket->Connect();
}

void FSceneshareSocket::send(const std::string& Message) { WebSocket->Send(Message.data(), Message.size(), true); }

void FSceneshareSocket::close() {
  if (!WebSocket) return;
  WebSocket->OnConnected().Clear();
  WebSocket->OnConnectionError().Clear();
  WebSocket->OnClosed().Clear();
  WebSocket->OnBinaryMessage().Clear();
  WebSocket->Close();
  WebSocket.Reset();
}
