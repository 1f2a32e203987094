// The members of Netcode for GameObjects that the manual's recipe uses, declared so that it can be compiled without Unity.
using System;

#pragma warning disable 67 // events that nothing here raises

namespace Unity.Netcode
{
    public class NetworkManager
    {
        public struct ConnectionApprovalRequest
        {
            public ulong ClientNetworkId;
            public byte[] Payload;
        }

        public class ConnectionApprovalResponse
        {
            public bool Approved;
            public bool CreatePlayerObject;
            public bool Pending;
            public string Reason;
        }

        public static NetworkManager Singleton => throw null;
        public Action<ConnectionApprovalRequest, ConnectionApprovalResponse> ConnectionApprovalCallback { get; set; }
        public event Action<ulong> OnClientDisconnectCallback;
        public void DisconnectClient(ulong clientId, string reason) => throw null;
    }
}
