using System;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using UnityEngine;

// Nothing refers to this assembly, so code stripping would drop it.
[assembly: UnityEngine.Scripting.AlwaysLinkAssembly]

namespace SentinelBridge.Android
{
    /// <summary>Makes a phone or a headset sign in with its own proof.</summary>
    internal static class DeviceProver
    {
        // After the run has begun, and before any scene's code can set a prover of its own.
        [RuntimeInitializeOnLoadMethod(RuntimeInitializeLoadType.AfterAssembliesLoaded)]
        private static void Register()
        {
            if (SentinelDongle.Prover == null && !SentinelSettings.IsThisPlayerSwitchedOff()) SentinelDongle.Prover = ProveAsync;
        }

        private static Task<SentinelProof> ProveAsync(SentinelChallenge challenge, CancellationToken cancellation)
        {
            string kind = SystemInfo.deviceModel.Contains("Quest") ? "quest" : "android-key";
            if (!challenge.Proofs.Contains(kind)) throw new NotSupportedException($"The gate does not take {kind} proofs: see its settings.");
            // On Android that identifier is the MD5 of ANDROID_ID.
            return kind == "quest" ? QuestProver.ProveAsync(challenge) : AndroidKeyProver.ProveAsync(challenge, SystemInfo.deviceUniqueIdentifier);
        }
    }
}
