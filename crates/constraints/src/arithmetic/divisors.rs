//! The divisors of a number below 2^63, by the primality test of Miller and Rabin and the rho method of Pollard.

use num_integer::gcd;

/// With these bases, the test makes no mistake on 64 bits.
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

fn multiply(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..=exponent.ilog2()).rev().fold(1, |result, bit| {
        let square = multiply(result, result, modulus);
        if exponent >> bit & 1 == 1 { multiply(square, base, modulus) } else { square }
    })
}

/// For a number that none of the small primes divides.
fn is_prime(n: u64) -> bool {
    let twos = (n - 1).trailing_zeros();
    SMALL_PRIMES.into_iter().all(|base| {
        let first = power(base, (n - 1) >> twos, n);
        let mut squares = std::iter::successors(Some(first), |&x| Some(multiply(x, x, n))).take(twos as usize);
        first == 1 || squares.any(|x| x == n - 1)
    })
}

/// A divisor of a composite number, other than 1 and itself. The sequence repeats modulo a prime factor long before it
/// does modulo `n`.
fn proper_divisor(n: u64) -> u64 {
    let attempt = |shift: u64| {
        let next = |x| (multiply(x, x, n) + shift) % n;
        let pairs =
            std::iter::successors(Some((next(2), next(next(2)))), |&(slow, fast)| Some((next(slow), next(next(fast)))));
        pairs.map(|(slow, fast)| gcd(slow.abs_diff(fast), n)).find(|&divisor| divisor > 1)
    };
    (1..).filter_map(attempt).find(|&divisor| divisor < n).expect("there is always another shift")
}

fn push_prime_factors(n: u64, primes: &mut Vec<u64>) {
    let divisor = match SMALL_PRIMES.into_iter().find(|&prime| n.is_multiple_of(prime)) {
        _ if n == 1 => return,
        Some(prime) => prime,
        None if is_prime(n) => n,
        None => proper_divisor(n),
    };
    if divisor == n {
        primes.push(n);
    } else {
        [divisor, n / divisor].into_iter().for_each(|part| push_prime_factors(part, primes));
    }
}

/// The divisors of a positive number, ascending.
pub(super) fn divisors(n: i64) -> Vec<i64> {
    let (mut primes, mut divisors) = (Vec::new(), vec![1]);
    push_prime_factors(n as u64, &mut primes);
    primes.sort_unstable();
    for same in primes.chunk_by(|a, b| a == b) {
        let powers = (0..=same.len() as u32).map(|exponent| (same[0] as i64).pow(exponent));
        divisors = powers.flat_map(|power| divisors.iter().map(move |divisor| divisor * power)).collect();
    }
    divisors.sort_unstable();
    divisors
}

#[cfg(test)]
mod tests {
    use super::divisors;

    #[test]
    fn they_are_those_of_the_definition() {
        for n in (1..3000).chain([41 * 41 * 41, 43 * 47 * 53, 1009 * 1009]) {
            assert_eq!(divisors(n), (1..=n).filter(|divisor| n % divisor == 0).collect::<Vec<_>>());
        }
    }

    #[test]
    fn published_primes_and_strong_pseudoprimes() {
        assert_eq!(divisors((1 << 61) - 1).len(), 2);
        assert_eq!(divisors(3_215_031_751)[1..4], [151, 751, 28_351]);
        assert_eq!(divisors(3_825_123_056_546_413_051)[1..4], [149_491, 747_451, 34_233_211]);
    }
}
