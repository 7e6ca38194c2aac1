# Builds the core without the engine, into the programs of harness/.
#   make driver fuzz probe    under AddressSanitizer and UndefinedBehaviorSanitizer
#   make bench                optimised
OUT ?= ../../../.cache/unreal
CORE := Sceneshare/Source/Sceneshare/Private/core
vpath %.cpp harness

# The engine treats shadowing as an error, and its compilers warn of narrowing.
FLAGS := -std=c++17 -fno-exceptions -fno-rtti -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror -I$(CORE) -MMD -MP
CHECKED := -O1 -g1 -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS
FAST := -O2

SHARED := core.o ledger.o

.PHONY: all driver fuzz probe bench
all: driver fuzz probe
driver fuzz probe bench: %: $(OUT)/%

$(OUT)/driver: $(addprefix $(OUT)/checked/,$(SHARED) driver.o dump.o lws-socket.o)
	$(CXX) $(CHECKED) $^ -lwebsockets -o $@
$(OUT)/fuzz $(OUT)/probe: $(OUT)/%: $(addprefix $(OUT)/checked/,$(SHARED) %.o)
	$(CXX) $(CHECKED) $^ -o $@
$(OUT)/bench: $(addprefix $(OUT)/fast/,$(SHARED) bench.o)
	$(CXX) $^ -o $@

$(OUT)/checked/%.o: %.cpp Makefile
	@mkdir -p $(@D)
	$(CXX) $(FLAGS) $(CHECKED) -c $< -o $@
$(OUT)/fast/%.o: %.cpp Makefile
	@mkdir -p $(@D)
	$(CXX) $(FLAGS) $(FAST) -c $< -o $@

# The core is compiled as one unit, which takes a fraction of the time. The engine may do the same.
$(OUT)/checked/core.o $(OUT)/fast/core.o: $(wildcard $(CORE)/*) Makefile
	@mkdir -p $(@D)
	printf '#include "%s"\n' $(notdir $(wildcard $(CORE)/*.cpp)) > $(@D)/core.cpp
	$(CXX) $(FLAGS) $(if $(findstring /fast/core,$@),$(FAST),$(CHECKED)) -c $(@D)/core.cpp -o $@

.SECONDARY:
-include $(wildcard $(OUT)/*/*.d)
