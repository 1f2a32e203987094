using UnityEngine;

namespace SentinelBridge
{
    /// <summary>What Project Settings saves. It is an asset in a Resources folder, so that players have it.</summary>
    public sealed class SentinelSettings : ScriptableObject
    {
        internal const string ResourceName = "SentinelBridgeSettings";

        public SentinelOptions Options = new SentinelOptions();

        /// <summary>A copy of the project's settings, or the defaults if it has none.</summary>
        public static SentinelOptions Load()
        {
            SentinelSettings asset = Resources.Load<SentinelSettings>(ResourceName);
            return asset != null ? asset.Options.Copy() : new SentinelOptions();
        }
    }
}
