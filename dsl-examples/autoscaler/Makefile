CXXFLAGS = -O2
EBB := $(shell pkg-config --variable=ebb ebb)

autoscaler: autoscaler.cpp farm.ebb.cpp
	$(CXX) -std=c++20 $(CXXFLAGS) $$(pkg-config --cflags ebb) $^ $$(pkg-config --libs ebb) -o $@

farm.ebb.cpp: farm.ebb $(EBB)
	$(EBB) compile farm.ebb
