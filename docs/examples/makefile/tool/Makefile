# Knows nothing of flo. BUILD says where its products go.
BUILD = build

$(BUILD)/primes: $(BUILD)/main.o $(BUILD)/prime.o
	$(CC) -o $@ $(BUILD)/main.o $(BUILD)/prime.o

$(BUILD)/%.o: %.c prime.h
	mkdir -p $(BUILD)
	$(CC) -c -o $@ $<
