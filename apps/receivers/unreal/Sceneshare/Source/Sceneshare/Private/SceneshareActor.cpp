// The actor's connection and status.
#include "SceneshareActor.h"

#include "Components/SceneComponent.h"
#include "Engine/Engine.h"
#include "Engine/World.h"
#include "HAL/FileManager.h"
#include "Misc/EngineVersion.h"
#include "Misc/Paths.h"
#include "SceneshareLink.h"
#include "SceneshareValues.h"

DEFINE_LOG_CATEGORY_STATIC(LogSceneshare, Log, All);

ASceneshareActor::ASceneshareActor() { RootComponent = CreateDefaultSubobject<USceneComponent>(TEXT("Root")); }

void ASceneshareActor::Connect() {
  if (!GetWorld() || IsTemplate()) return;
  Disconnect();

  const FString Secret = Token.IsEmpty() ? FPlatformMisc::GetEnvironmentVariable(TEXT("SCENESHARE_TOKEN")) : Token;
  sceneshare::Settings Settings;
  Settings.greeting = {ToUtf8(Address), ToUtf8(Space.TrimStartAndEnd()), ToUtf8(Secret.TrimStartAndEnd()),
                       "Unreal " + ToUtf8(FEngineVersion::Current().ToString(EVersionComponent::Minor))};
  Settings.layers = ToUtf8(LayerFilter);
  Settings.actorLimit = static_cast<size_t>(FMath::Max(ActorLimit, 0));
  if (!bChooseOrigin) Settings.origin = sceneshare::Vec3{Origin.X, Origin.Y, Origin.Z};
  if (CacheMegabytes > 0) {
    const FString Folder = FPaths::ProjectSavedDir() / TEXT("Sceneshare");
    Settings.cacheFolder = *IFileManager::Get().ConvertToAbsolutePathForExternalAppForWrite(*Folder);
    Settings.cacheBytes = static_cast<uint64>(CacheMegabytes) << 20;
  }
  Link = MakePimpl<FSceneshareLink>(*this, Settings, bCollision);

  // The core ticker also runs while the game is paused, and in an editor whose viewports are idle.
  Ticker = FTSTicker::GetCoreTicker().AddTicker(FTickerDelegate::CreateUObject(this, &ASceneshareActor::Advance));
  // An editor world ends with neither EndPlay nor Destroyed.
  FWorldDelegates::OnWorldCleanup.AddWeakLambda(this, [this](UWorld* Ending, bool, bool) {
    if (Ending == GetWorld()) Unlink();
  });
#if WITH_EDITOR
  // This fires when a gizmo is let go, or a value is entered in the Details panel.
  GEngine->OnActorMoved().AddWeakLambda(this, [this](AActor* Moved) {
    const FString Id = bSendEditorEdits ? Link->Display.IdOf(Moved) : FString();
    if (!Id.IsEmpty()) MoveObject(Id, Moved->GetActorTransform());
  });
#endif
  ShowStatus();
}

void ASceneshareActor::Disconnect() {
  if (!Link) return;
  Link->Display.Clear();
  Unlink();
  SetStatus(ESceneshareState::Disconnected, FString());
}

void ASceneshareActor::Unlink() {
  if (!Link) return;
  FTSTicker::RemoveTicker(Ticker);
  FWorldDelegates::OnWorldCleanup.RemoveAll(this);
#if WITH_EDITOR
  if (GEngine) GEngine->OnActorMoved().RemoveAll(this);
#endif
  Link.Reset();
}

void ASceneshareActor::BeginPlay() {
  Super::BeginPlay();
  if (bConnectOnPlay && !Link) Connect();
}

void ASceneshareActor::EndPlay(const EEndPlayReason::Type EndPlayReason) {
  Disconnect();
  Super::EndPlay(EndPlayReason);
}

void ASceneshareActor::Destroyed() {
  Disconnect();
  Super::Destroyed();
}

void ASceneshareActor::BeginDestroy() {
  Unlink();
  Super::BeginDestroy();
}

bool ASceneshareActor::Advance(float) {
  if (!Link) return false;
  sceneshare::Receiver& Receiver = Link->Receiver;
  if (Link->Display.FollowOwner()) Receiver.stage.placeAll();
  if (const std::string Filter = ToUtf8(LayerFilter); Filter != Link->Layers) {
    Link->Layers = Filter;
    Receiver.requests.setLayers(Filter);
  }
#if WITH_EDITOR
  const bool bShares = bSendEditorEdits && Receiver.session.canWrite();
  if (const TArray<FString> Ids = bShares ? Link->Display.SelectedIds() : TArray<FString>();
      Ids != Link->EditorSelection) {
    Link->EditorSelection = Ids;
    SelectObjects(Ids);
  }
#endif
  Receiver.tick(FrameBudgetMs / 1000.0);
  if (Link->bChoosesOrigin) Origin = ToVector(Receiver.stage.origin());

  const sceneshare::Status Now = Receiver.status();
  const bool bSceneChanged =
      Now.state == sceneshare::State::Live && Now.pending == 0 && Link->ShownRevision != Now.revision;
  if (bSceneChanged) Link->ShownRevision = Now.revision;
  // A listener may disconnect, so the link is not used past here.
  ShowStatus();
  if (bSceneChanged) OnSceneChanged.Broadcast();
  return true;
}

void ASceneshareActor::ShowStatus() {
  const sceneshare::Status Now = Link->Receiver.status();
  const bool bLive = Now.state == sceneshare::State::Live, bFailed = Now.state == sceneshare::State::Failed;
  FString Text = bFailed ? TEXT("Failed") : TEXT("Connecting");
  if (bLive)
    Text = FString::Printf(TEXT("%s: %d objects"), Now.pending > 0 ? TEXT("Loading") : TEXT("Live"),
                           static_cast<int32>(Now.objects));
  for (const FString& Problem :
       {ToText(Now.error), ToText(Now.warning), ToText(Link->Receiver.requests.refusal), Link->Display.Warning}) {
    if (Problem.IsEmpty()) continue;
    if (!Status.Contains(Problem)) {
      UE_LOG(LogSceneshare, Warning, TEXT("%s: %s"), *GetActorNameOrLabel(), *Problem);
    }
    Text += TEXT("\n") + Problem;
  }
  SetStatus(bLive ? ESceneshareState::Live : bFailed ? ESceneshareState::Failed : ESceneshareState::Connecting, Text);
}

void ASceneshareActor::SetStatus(ESceneshareState NewState, const FString& NewStatus) {
  if (State == NewState && Status == NewStatus) return;
  State = NewState;
  Status = NewStatus;
  OnStatusChanged.Broadcast();
}
