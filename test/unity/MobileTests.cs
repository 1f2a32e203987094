using System;
using System.Linq;
using SentinelBridge;
using SentinelBridge.Android;
using UnityEngine;
using static Harness;

/// <summary>The two provers, against the stand-ins of Mobile.cs.</summary>
internal static class MobileTests
{
    /// <summary>From sha256sum, of "sentinel-bridge:game:id".</summary>
    private const string Pseudonym = "157ba916e0dd09183d7973fb9b2bca9940bbc289d363c7a4964e36593cd5e6bc";

    public static void OnAndroidStrongBoxIsTriedThenTheTeeTwiceAndEachKeyIsDeleted()
    {
        Same(Attest(34, 0), $"{{\"kind\":\"android-key\",\"chain\":[\"AQL/\"],\"pseudonym\":\"{Pseudonym}\"}} 1 1 1");
        Mentions(string.Join(" ", AndroidJavaObject.Calls), $"setDigests((SHA-256)) setAttestationChallenge(nonce.{Pseudonym})");
        Mentions(Attest(34, 2), "} 1 3 3");
        Mentions(Attest(27, 0), "} 0 1 1");
        Same(Attest(34, 3), "failed 1 3 3");
        Same(AndroidJavaObject.Alive, 0);
    }

    public static void OnQuestTheChallengeIsTheNonce()
    {
        Same(QuestProver.ProveAsync(new SentinelChallenge("nonce", "game", null)).Result.AsJson, "{\"kind\":\"quest\",\"token\":\"for nonce\"}");
        Mentions(QuestProver.ProveAsync(new SentinelChallenge("", "game", null)).Exception.InnerException.Message, "rate limit");
    }

    /// <summary>The proof, and how often StrongBox was asked for, a key was made, and one was deleted.</summary>
    private static string Attest(int api, int failures)
    {
        AndroidJavaObject.Api = api;
        AndroidJavaObject.Failures = failures;
        AndroidJavaObject.Calls.Clear();
        string proof = AndroidKeyProver.ProveAsync(new SentinelChallenge("nonce", "game", null), "id").ContinueWith(task => task.IsFaulted ? "failed" : task.Result.AsJson).Result;
        Func<string, int> count = name => AndroidJavaObject.Calls.Count(call => call.StartsWith(name, StringComparison.Ordinal));
        return $"{proof} {count("setIsStrongBoxBacked")} {count("generateKeyPair")} {count("deleteEntry")}";
    }
}
