using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;

namespace SentinelBridge
{
    /// <summary>
    /// Answers a challenge in place of the dongle. Whatever it throws gives "attestation_failed", except a
    /// <see cref="NotSupportedException"/>, which gives "attestation_unsupported".
    /// </summary>
    public delegate Task<SentinelProof> SentinelProver(SentinelChallenge challenge, CancellationToken cancellation);

    /// <summary>What a gate asks for.</summary>
    public sealed class SentinelChallenge
    {
        public SentinelChallenge(string text, string gameId, IReadOnlyList<string> proofs)
        {
            Text = text;
            GameId = gameId;
            Proofs = proofs;
        }

        public string Text { get; }

        public string GameId { get; }

        /// <summary>The kinds that the gate takes, such as "quest".</summary>
        public IReadOnlyList<string> Proofs { get; }
    }

    /// <summary>A phone's or a headset's answer to a challenge.</summary>
    public sealed class SentinelProof
    {
        private SentinelProof(string json) => AsJson = json;

        public string AsJson { get; }

        /// <summary>The chain, leaf first, of a key that was made for the challenge, a full stop and the pseudonym.</summary>
        public static SentinelProof AndroidKey(IEnumerable<byte[]> chain, string pseudonym)
        {
            string certificates = string.Join(",", chain.Select(der => Json.Quote(Convert.ToBase64String(der))));
            return new SentinelProof($"{{\"kind\":\"android-key\",\"chain\":[{certificates}],\"pseudonym\":{Json.Quote(pseudonym)}}}");
        }

        /// <summary>Meta's integrity token, with the challenge as its nonce.</summary>
        public static SentinelProof Quest(string token) => new SentinelProof($"{{\"kind\":\"quest\",\"token\":{Json.Quote(token)}}}");
    }
}
