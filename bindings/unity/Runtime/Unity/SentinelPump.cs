using UnityEngine;

namespace SentinelBridge
{
    /// <summary>The hidden object that ties <see cref="SentinelDongle"/> to a run of the game. Update ignores the time scale.</summary>
    [AddComponentMenu("")]
    internal sealed class SentinelPump : MonoBehaviour
    {
        // With domain reload off, statics still hold the last run.
        [RuntimeInitializeOnLoadMethod(RuntimeInitializeLoadType.SubsystemRegistration)]
        private static void ForgetLastRun() => SentinelDongle.Life.End();

        [RuntimeInitializeOnLoadMethod(RuntimeInitializeLoadType.BeforeSceneLoad)]
        private static void Create()
        {
            var host = new GameObject("Sentinel Bridge") { hideFlags = HideFlags.HideInHierarchy };
            DontDestroyOnLoad(host);
            host.AddComponent<SentinelPump>();
        }

        // Unity calls these two around a script reload in play mode as well, and OnDisable on leaving it and on quitting.
        private void OnEnable() => SentinelDongle.Life.Begin(SentinelSettings.Load(), SentinelDongle.SidecarFinder());

        private void OnDisable() => SentinelDongle.Life.End();

        private void Update() => SentinelDongle.Life.Session.Pump();
    }
}
