#include <stdio.h>

#include "prime.h"

int main(void) {
    int count = 0;
    for (int number = 0; number < 1000; number++) count += is_prime(number);
    printf("%d primes below 1000\n", count);
    return 0;
}
