using System;
using System.Threading.Tasks;

namespace SentinelBridge.Android
{
    /// <summary>Asks Meta's Platform SDK for an integrity token, once: a headset gets 200 a day. Main thread only.</summary>
    internal static class QuestProver
    {
        public static Task<SentinelProof> ProveAsync(SentinelChallenge challenge)
        {
#if SENTINEL_BRIDGE_META
            if (!Oculus.Platform.Core.IsInitialized()) throw new NotSupportedException("Call Oculus.Platform.Core.AsyncInitialize before signing in.");
            var proved = new TaskCompletionSource<SentinelProof>();
            Oculus.Platform.DeviceApplicationIntegrity.GetIntegrityToken(challenge.Text).OnComplete((Oculus.Platform.Message<string> message) =>
            {
                if (message.IsError) proved.TrySetException(new InvalidOperationException("Meta gave no token: " + message.GetError().Message));
                else proved.TrySetResult(SentinelProof.Quest(message.Data));
            });
            return proved.Task;
#else
            throw new NotSupportedException("Signing in on Quest needs Meta's package com.meta.xr.sdk.platform in the project.");
#endif
        }
    }
}
